import html
import json
import logging

import pytest

from tests.support.site import recorded_sql
from tests.support.tracker import ANA, PLACE, UPLOAD

ODD = ["a\0b", "\ud800", "9" * 5000, 10**30, -1, 1.5, True, [[]], [None], {"add": [{}]}, {"set": ["\0"]}, ""]
WRITES = {
    "POST bug": (
        PLACE | {"summary": "Odd"},
        "product version summary description alias blocks flags cc groups status",
    ),
    "PUT bug/{bug}": (
        {},
        "ids dupe_of resolution depends_on alias see_also comment comment_is_private flags product",
    ),
    "POST bug/{bug}/attachment": (UPLOAD, "data file_name content_type is_patch ids comment"),
    "PUT bug/comment/1/tags": ({}, "add comment_id"),
    "PUT user/" + ANA: ({}, "email ids names groups"),
    "PUT group/security": ({}, "user_regexp ids"),
    "POST component": ({"product": "Lantern", "name": "Odd", "description": "x"}, "product default_assignee"),
}


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("text/*", "application/json"),
        ("text/html;q=0, */*", "application/json"),
        ("text/javascript, application/json", "text/javascript"),
        ("*/*, text/html;q=0.1", "text/html"),
    ],
)
def test_the_best_named_type_wins(tracker, accept, given):
    response = tracker.site.anonymous.get("/rest/version", headers={"Accept": accept})

    assert response.headers["content-type"] == f"{given}; charset=UTF-8"


def test_text_stays_text_in_a_page_and_in_a_script(tracker):
    summary = "</pre><script>'é\" & more"
    path = f"/rest/bug/{tracker.ana.file(summary)}?include_fields=summary"
    body = {"bugs": [{"summary": summary}], "faults": []}

    page = tracker.site.anonymous.get(path, headers={"Accept": "text/html"}).text
    script = tracker.site.anonymous.get(f"{path}&callback=a.b[0]").text

    assert "<script>" not in page
    assert json.loads(html.unescape(page.split("<pre>")[1].split("</pre>")[0])) == body
    assert json.loads(script.removeprefix("/**/a.b[0](").removesuffix(")")) == body
    assert tracker.visitor.code("GET", "version", callback="alert(1)") == (400, 32611)


def test_an_answer_is_ascii_whatever_it_holds(tracker):
    summary = "Café 字幕 🦊"
    reply = tracker.site.anonymous.get(
        f"/rest/bug/{tracker.ana.file(summary=summary)}?include_fields=summary"
    )

    assert rb'[{"summary":"Caf\u00e9 \u5b57\u5e55 \ud83e\udd8a"}]' in reply.content


@pytest.mark.parametrize(
    ("wishes", "keys"),
    [
        ({"include_fields": "id cc"}, ["id", "cc", "cc_detail"]),
        ({"include_fields": "cc_detail"}, ["cc_detail"]),
        ({"include_fields": "cc", "exclude_fields": "cc_detail"}, ["cc"]),
        ({"include_fields": "_extra,_custom"}, ["cf_crash_signature", "tags", "duplicates"]),
        ({"include_fields": "id,_default", "exclude_fields": "_all"}, ["id"]),
        ({"include_fields": "nothing"}, []),
    ],
)
def test_choosing_fields(tracker, wishes, keys):
    assert list(tracker.ana.get(f"bug/{tracker.ana.file()}", **wishes)["bugs"][0]) == keys


def test_what_is_not_asked_for_is_not_fetched(tracker):
    bug = tracker.ana.file()
    tracker.ana.attach(bug)

    with recorded_sql() as statements:
        tracker.visitor.get("bug", id=bug, include_fields="id,summary")
    assert len(statements) == 1
    with recorded_sql() as statements:
        tracker.visitor.get(f"bug/{bug}/attachment", exclude_fields="data")
    assert not [each for each in statements if "SELECT bug_attachments.data" in each]


def test_statements_do_not_grow_with_the_bugs(tracker):
    ids = [tracker.ana.file(cc=[ANA], flags=[{"name": "needinfo", "status": "?"}]) for _ in range(6)]

    def statements(path, **query):
        with recorded_sql() as recorded:
            tracker.ana.get(path, **query)
        return len(recorded)

    assert statements("bug", id=ids) == statements("bug", id=ids[:2])
    assert statements(f"bug/{ids[0]}/comment", ids=ids) == statements(f"bug/{ids[0]}/comment", ids=ids[:2])


@pytest.mark.parametrize("call", WRITES)
def test_odd_values_are_never_our_fault(tracker, call):
    (method, path), (usual, names) = call.format(bug=tracker.ana.file()).split(), WRITES[call]

    for name in names.split():
        for value in ODD:
            content, kind = json.dumps(usual | {name: value}), {"Content-Type": "application/json"}
            response = tracker.admin.caller.request(method, f"/rest/{path}", kind, content=content)
            assert response.status_code < 500, (name, value)


@pytest.mark.parametrize("odd", ["%00", "%ED%A0%80", "9" * 5000, "9" * 30, "-1", "%D9%A3", "%0A"])
def test_odd_urls_are_never_our_fault(tracker, odd):
    paths = "bug/? bug/?/comment bug/comment/? bug/attachment/? user/? product/? group/? field/bug/?"
    keys = "id limit offset summary quicksearch creation_time keywords order chfieldfrom api_key token"
    urls = [path.replace("?", odd) for path in (*paths.split(), "field/bug/version/?/values")]
    urls += [f"bug?limit=1&{key}={odd}" for key in keys.split()] + [f"user?match={odd}", f"user?ids={odd}"]

    for url in urls:
        response = tracker.admin.caller.get(f"/rest/{url}")
        assert response.status_code < 500, url[:60]
        assert response.headers["content-type"].startswith("application/json"), url[:60]


def test_credentials_in_a_query_stay_out_of_the_log(tracker, caplog):
    key = tracker.ana.caller.key
    with caplog.at_level(logging.DEBUG, "shipgraph"):
        assert tracker.visitor.get("whoami", api_key=key)["name"] == ANA

    logged = " ".join(record.getMessage() for record in caplog.records if record.name == "shipgraph")
    assert "GET /rest/whoami 200" in logged
    assert key not in logged
