from playwright.sync_api import expect

from tests.support import rollout, rows
from tests.support.balrog import Balrog

expect.set_options(timeout=30_000)
UPDATE = "/update/1/Lantern/1.0/1/Linux_x86_64-gcc3/en-US/release/update.xml"


def test_the_demo_tells_the_whole_story(processes, page, tmp_path):
    server = processes.serve("--demo")
    page.goto(f"{server.url}/#key={server.key}")
    expect(page.get_by_label("Summary")).to_contain_text("2.1 crashes 3.")
    expect(page.get_by_label("Top crashers")).to_contain_text("Bug 103")
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
    page.screenshot(path=tmp_path / "before.png")

    page.get_by_role("button", name="Add guard").press("Enter")

    expect(page.get_by_label("Guard", exact=True)).to_contain_text("Tripped")
    expect(page.get_by_role("heading", level=2).first).to_contain_text("Halted")
    assert all('appVersion="2.0"' in server.http.get(UPDATE).text for _ in range(20))
    page.screenshot(path=tmp_path / "after.png")

    markup = '<img src=x onerror="alert(1)">'
    server.http.post("/api/v1/feedback/", json=rows.feedback(markup, version="2.1"))
    expect(page.get_by_label("Recent feedback")).to_contain_text(markup)
    page.set_viewport_size({"width": 375, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.reload()
    expect(page.get_by_label("Recent feedback")).to_contain_text(markup)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.screenshot(path=tmp_path / "narrow.png", full_page=True)


def test_signing_in_signing_off_and_halting_by_keyboard(site, admin, processes, page):
    signer, api = site.user("signer", "admin", roles=["qa"]), Balrog(admin)
    server = processes.serve(SHIPGRAPH_DATABASE_URL=site.url)
    page.goto(server.url)
    page.get_by_label("API key").fill("sg_wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("This API key is unknown")
    page.get_by_label("API key").fill(signer.key)
    page.keyboard.press("Enter")
    expect(page.get_by_role("main")).to_contain_text("No rule serves a release yet.")

    rollout.start(site, counted=False)
    api.require()
    path = api.schedule("rules", rule_id=1, data_version=1, backgroundRate=50)
    expect(page.get_by_label("Summary")).to_contain_text("No day has user counts")
    page.get_by_role("button", name="Sign off as qa").press("Enter")
    expect(page.get_by_label("Pending change")).to_contain_text("Signed by signer (qa)")
    assert api.change(path)["signoffs"] == {"signer": "qa"}

    for name in ("Halt rollout", "Halt now", "Shut off all updates on release"):
        page.get_by_role("button", name=name).press("Enter")
    expect(page.get_by_text("Shut off", exact=True)).to_be_visible()
    assert api.get("emergency_shutoff")["count"] == 1

    server.stop()
    expect(page.get_by_role("alert").first).to_contain_text("The server cannot be reached.")
