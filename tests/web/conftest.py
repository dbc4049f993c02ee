import shutil

import pytest
from playwright.sync_api import sync_playwright

from web.vendor import ASSETS


@pytest.fixture
def page():
    """A page in headless Chromium. A script error or a breach of the security policy fails the test."""
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium or not all(asset.file.exists() for asset in ASSETS):
        pytest.skip("needs Chromium and Node")
    errors = []
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=chromium, args=[offline, "--no-proxy-server"])
        opened = browser.new_page(viewport={"width": 1360, "height": 860})
        opened.on("pageerror", lambda error: errors.append(str(error)))
        opened.on("console", lambda line: "Security Policy" in line.text and errors.append(line.text))
        yield opened
        browser.close()
    assert errors == []
