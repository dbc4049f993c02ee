from playwright.sync_api import expect

from web import pages, vendor


def test_the_printed_link_opens_signed_in_with_examples_that_run(processes, page, tmp_path):
    server = processes.serve("--demo")

    page.goto(server.link)

    expect(page.locator("#viewer")).to_have_text("Signed in as demo")
    assert page.url == f"{server.url}/graphql"
    expect(page.get_by_role("tab")).to_contain_text(
        ["ReleaseHealth", "StartupCrashes", "Feedback", "SendFeedback"]
    )
    page.locator(".graphiql-execute-button").click()
    expect(page.locator(".result-window")).to_contain_text("Lantern-2.1-build1")
    page.screenshot(path=tmp_path / "graphiql.png")

    page.get_by_label("API key").fill("sg_wrong")
    expect(page.locator("#viewer")).to_have_text("This API key is unknown or has been revoked.")
    page.get_by_label("API key").fill("")
    expect(page.locator("#viewer")).to_have_text("Signed out")


def test_without_its_own_files_the_page_takes_checked_ones_from_the_cdn(page, monkeypatch, tmp_path):
    files = {
        f"{vendor.CDN}/npm/{a.package}@{a.version}/{a.path}": a.file
        for a in vendor.ASSETS
        if a.package not in ("htm", "chart.js")
    }
    monkeypatch.setattr(vendor, "FOLDER", tmp_path)
    built = pages.graphiql.__wrapped__()
    fetched = []

    def answer(route):
        url = route.request.url
        if url in files:
            fetched.append(url)
            route.fulfill(path=files[url], headers={"Access-Control-Allow-Origin": "*"})
        elif "/static/" in url:
            route.fulfill(path=pages.STATIC / url.rpartition("/")[2])
        elif route.request.method == "POST":
            route.fulfill(json={"data": {"viewer": None}})
        else:
            route.fulfill(
                body=built.html,
                headers={"Content-Type": "text/html", "Content-Security-Policy": built.policy},
            )

    page.route("**", answer)
    page.goto("https://shipgraph.test/graphql")

    expect(page.get_by_role("tab")).to_have_count(4)
    assert sorted(fetched) == sorted(files)
    assert built.html.count('integrity="sha384-') == len(files)
