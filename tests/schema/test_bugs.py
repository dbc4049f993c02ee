from datetime import UTC, datetime

import pytest

from tests.support import rows
from tests.support.tracker import Tracker

FROM_SIGNATURE = """mutation ($signature: String!) {
    bugCreateFromSignature(input: {signature: $signature, product: "Lantern", component: "Wick", days: 2}) {
        bug { summary versionName keywords signatures { text } comments { nodes { text } } } errors { code field }
    }
}"""
UPDATE = """mutation ($id: ID!, $input: BugUpdateInput!) {
    bugUpdate(ids: [$id], input: $input) { updates { bug { id } changes { field added } } errors { code reason field } }
}"""


@pytest.fixture
def tracker(site):
    return Tracker(site)


def test_a_bug_from_a_signature_has_counts_and_nothing_personal(tracker):
    now = datetime.now(UTC)
    recent = {
        "date_processed": now.isoformat(),
        "email": "me@example.org",
        "user_comments": "Mine",
        "os_name": "Linux",
    }
    versions = ("3.0", "3.0", "2.0")
    tracker.site.load(
        "crashes", [*(rows.crash(n, version=v, **recent) for n, v in enumerate(versions)), rows.crash(9)]
    )

    bug = tracker.ben.caller.query(FROM_SIGNATURE, signature="Boom")["bug"]

    heading, tables = bug.pop("comments")["nodes"][0]["text"].split("\n\n", 1)
    assert bug == {
        "summary": "Crash in [@ Boom]",
        "versionName": "3.0",
        "keywords": ["crash"],
        "signatures": [{"text": "Boom"}],
    }
    assert heading.startswith("Crashes of Lantern in [@ Boom] from ")
    assert heading.endswith(": 3")
    assert tables == "By version:\n  3.0: 2\n  2.0: 1\n\nBy operating system:\n  linux: 3"
    assert tracker.ben.caller.query(FROM_SIGNATURE, signature="Calm")["errors"] == [
        {"code": "NOT_FOUND", "field": "signature"}
    ]


def test_links_to_signatures_follow_the_text_and_the_groups(tracker):
    def linked(caller, signature):
        hits = caller.post("/bpapi/bugs/", data={"signatures": signature}).json()["hits"]
        return [int(hit["id"]) for hit in hits]

    bug, visitor = tracker.ana.file(cf_crash_signature="[@ Boom]"), tracker.site.anonymous
    assert linked(visitor, "Boom") == [bug]

    tracker.ana.edit(bug, cf_crash_signature="see [@ Bang ]")
    assert (linked(visitor, "Boom"), linked(visitor, "Bang")) == ([], [bug])

    tracker.ana.edit(bug, groups={"add": ["security"]})
    assert (linked(visitor, "Bang"), linked(tracker.ana.caller, "Bang")) == ([], [bug])


def test_filters_nest_on_any_list_of_bugs(tracker):
    tracker.site.load(
        "bugs", [rows.bug(1, priority="P1"), rows.bug(2), rows.bug(3, keywords=["hang"]), rows.bug(4)]
    )
    query = """query ($filter: BugFilter) {
        product(name: "Lantern") { bugs(filter: $filter) { totalCount nodes { id } } }
    }"""
    even = {"match": {"field": "SUMMARY", "operator": "REGEXP", "values": ["[24]$"]}}
    wanted = {"or": [{"priorities": ["p1"]}, {"and": [even, {"not": {"ids": ["4", "x"]}}]}]}
    broken = {"not": {"match": {"field": "ID", "operator": "LT", "values": ["few"]}}}

    for _ in range(3):  # a statement that is used again takes another way to the database
        assert tracker.site.anonymous.query(query, filter=wanted)["bugs"] == {
            "totalCount": 2,
            "nodes": [{"id": "1"}, {"id": "2"}],
        }
    assert tracker.site.anonymous.failure(query, filter=broken) == {"code": "INVALID", "field": "filter"}


def test_an_update_reports_its_changes_or_its_cause(tracker):
    ana, bug = tracker.ana.caller, tracker.ana.file()

    assert ana.query(UPDATE, id=bug, input={"duplicateOf": bug})["errors"] == [
        {"code": "INVALID", "reason": "LOOP", "field": "duplicateOf"}
    ]
    assert tracker.site.anonymous.query(UPDATE, id=bug, input={})["errors"][0]["code"] == "UNAUTHENTICATED"
    assert ana.query(UPDATE, id=bug, input={"opSys": "linux"})["updates"] == [
        {"bug": {"id": str(bug)}, "changes": [{"field": "op_sys", "added": "Linux"}]}
    ]


def test_an_imported_bug_keeps_its_past_and_can_be_worked_on(tracker):
    when, who = "2024-03-02T00:00:00Z", "old@example.org"
    past = {
        "comments": [{"text": "First", "time": when, "creator": who, "attachment_id": 70}],
        "history": [
            {"when": when, "who": who, "changes": [{"field_name": "cc", "removed": "", "added": who}]}
        ],
        "flags": [{"name": "qe-verify", "status": "?"}],
    }
    tracker.site.load("bugs", [rows.bug(40, status="TRIAGED", depends_on=[39], **past)])

    tracker.ben.edit(
        40, status="NEW", depends_on={"remove": [39]}, flags=[{"name": "qe-verify", "status": "+"}]
    )

    assert tracker.visitor.history(40) == [
        [("cc", "", "old")],
        [
            ("status", "TRIAGED", "NEW"),
            ("depends_on", "39", ""),
            ("flagtypes.name", "qe-verify?", "qe-verify+"),
        ],
    ]
    assert (tracker.ben.attach(40), tracker.ben.file()) == (71, 41)


def test_a_product_of_crashes_can_join_the_tracker_but_keeps_its_name(tracker):
    tracker.site.load("versions", [rows.version("7.0", product="Beacon")])
    assert tracker.ben.get("product/Beacon") == {"products": []}

    tracker.add_product("Beacon")

    assert tracker.ben.fields(tracker.ben.file(product="Beacon", version="7.0"), "version") == ["7.0"]
    assert tracker.admin.code("PUT", "product/Beacon", {"name": "Flare"}) == (400, 32000)
