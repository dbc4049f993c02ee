from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.tracker import ADMIN, ANA, BEN, PLACE, UPLOAD


def test_filing_takes_the_components_defaults_and_the_stored_spelling(tracker):
    tracker.add_product("Torch", default_qa_contact=BEN, default_cc=[ANA])
    bug = tracker.ben.file(
        " Two\r\nlines ", product="TORCH", component="wick", bug_severity="s2", keywords="Perf, hang"
    )

    assert tracker.ben.fields(bug, "summary", "product", "component", "severity", "keywords") == [
        *("Two lines", "Torch", "Wick", "S2"),
        ["hang", "perf"],
    ]
    assert tracker.ben.fields(bug, "assigned_to", "qa_contact", "cc") == [ADMIN, BEN, [ANA]]
    assert (tracker.ben.comments(bug), tracker.ben.history(bug)) == ([""], [])


@pytest.mark.parametrize(
    ("fields", "refusal"),
    [
        ({"summary": ""}, (400, 107)),
        ({"assigned_to": ""}, (400, 50)),
        ({"target_milestone": "Soon"}, (404, 51)),
        ({"product": "Nowhere"}, (401, 106)),
        ({"alias": ["a,b"]}, (400, 103)),
        ({"see_also": {"add": ["javascript:alert(1)"]}}, (400, 112)),
        ({"comment": {"body": "x" * 65536}}, (400, 114)),
        ({"comment": {"body": "Hush", "is_private": True}}, (401, 113)),
        ({"groups": {"add": ["editbugs"]}}, (401, 120)),
        ({"status": "CLOSED", "resolution": "FIXED"}, (400, 123)),
        ({"dupe_of": "no-such-alias"}, (400, 100)),
        ({"flags": [{"name": "review", "status": "+"}]}, (404, 51)),
        ({"is_cc_accessible": "perhaps"}, (400, 32000)),
    ],
)
def test_a_refused_update_changes_nothing(tracker, fields, refusal):
    bug, other = tracker.ana.file(), tracker.ana.file()
    before = tracker.ana.get("bug", id=[bug, other])
    harmless = {"priority": "P1", "blocks": {"add": [other]}}

    assert tracker.ana.code("PUT", f"bug/{bug}", harmless | fields) == refusal
    assert tracker.ana.get("bug", id=[bug, other]) == before


def test_moving_finds_each_name_in_the_other_product(tracker):
    tracker.add_product("Candle", default_cc=[BEN])
    tracker.admin.send("PUT", "product/Candle", {"has_unconfirmed": False})
    bug = tracker.ana.file(status="UNCONFIRMED")

    assert tracker.ana.edit(bug, product="candle") == {
        "product": ("Lantern", "Candle"),
        "status": ("UNCONFIRMED", "NEW"),
        "is_confirmed": ("0", "1"),
        "cc": ("", BEN),
    }
    assert tracker.ana.code("PUT", f"bug/{bug}", {"status": "UNCONFIRMED"}) == (400, 123)
    tracker.admin.send("PUT", "product/Candle", {"name": "Taper/2"})
    assert tracker.ana.fields(bug, "product") == ["Taper/2"]
    assert tracker.ana.get("product/Taper%2F2", include_fields="name") == {"products": [{"name": "Taper/2"}]}


def test_a_duplicate_tells_its_original_but_opens_no_secret(tracker):
    original, secret = tracker.ana.file(), tracker.ana.file(groups=["security"])
    bug = tracker.ben.file()

    tracker.ana.edit(bug, dupe_of=original, comment={"body": "Same"})
    assert (
        tracker.ana.comments(bug)[1]
        == f"Same\n\n*** This bug has been marked as a duplicate of bug {original} ***"
    )
    assert tracker.ana.fields(original, "cc", "duplicates") == [[BEN], [bug]]
    assert tracker.ana.edit(bug, dupe_of=secret) == {"dupe_of": (str(original), str(secret))}
    assert tracker.ana.fields(secret, "cc") == [[]]
    assert tracker.ana.edit(bug, resolution="INVALID") == {
        "resolution": ("DUPLICATE", "INVALID"),
        "dupe_of": (str(secret), ""),
    }


def test_a_dependency_is_one_relation_and_never_a_loop(tracker):
    first = tracker.ana.file(alias="keystone")
    second = tracker.ana.file(depends_on=["keystone"])
    third = tracker.ana.file(depends_on=[second])

    assert tracker.ana.history(first) == [[("blocks", "", str(second))]]
    assert tracker.ana.code("PUT", "bug/keystone", {"depends_on": {"add": [third]}}) == (400, 116)
    assert tracker.ana.code(
        "POST", "bug", PLACE | {"summary": "x", "blocks": [first], "depends_on": [third]}
    ) == (400, 116)
    tracker.ana.edit(second, depends_on={"set": [third]}, blocks={"set": [first]})
    assert tracker.ana.fields(first, "blocks", "depends_on") == [[], [second]]
    assert tracker.ana.edit(first, blocks={"remove": [987654]}) == {}


def test_flags_of_one_type_are_told_apart_by_id(tracker):
    bug = tracker.ana.file(flags=[{"name": "needinfo", "status": "?", "requestee": BEN}])
    another = {"name": "needinfo", "status": "?", "requestee": ADMIN, "new": True}

    assert tracker.ana.edit(bug, flags=[another]) == {
        "cc": ("", ADMIN),
        "flagtypes.name": ("", f"needinfo?({ADMIN})"),
    }
    assert tracker.ben.code("PUT", f"bug/{bug}", {"flags": [{"name": "needinfo", "status": "+"}]}) == (
        400,
        132,
    )
    [[first, _]] = tracker.ben.fields(bug, "flags")
    assert tracker.ben.edit(bug, flags=[{"id": first["id"], "status": "+"}]) == {
        "flagtypes.name": (f"needinfo?({BEN})", "needinfo+")
    }


def test_writes_at_the_same_time_all_count(tracker):
    bug = tracker.ana.file()

    with ThreadPoolExecutor(6) as pool:
        list(
            pool.map(
                lambda n: tracker.ana.edit(bug, alias={"add": [f"race{n}"]}, comment={"body": "Me"}), range(6)
            )
        )

    assert tracker.ana.fields(bug, "alias") == [[f"race{n}" for n in range(6)]]
    assert [
        each["count"] for each in tracker.ana.get(f"bug/{bug}/comment")["bugs"][str(bug)]["comments"]
    ] == [*range(7)]


def test_tags(tracker):
    path = f"bug/comment/{tracker.ana.send('POST', f'bug/{tracker.ana.file()}/comment', {'comment': 'Hi'})['id']}/tags"

    assert tracker.ben.send("PUT", path, {"add": ["spam", "off-topic", "SPAM"]}) == ["off-topic", "spam"]
    assert tracker.ben.send("PUT", path, {"remove": "Spam"}) == ["off-topic"]
    assert [tracker.ben.code("PUT", path, {"add": tag})[1] for tag in ("a b c", "x" * 25, "ab")] == [
        126,
        127,
        128,
    ]


def test_an_attachment_and_its_history(tracker):
    bug = tracker.ana.file()
    file = tracker.ana.attach(bug, file_name="C:\\logs/fix.diff", is_patch=True, content_type="")
    edit = {"is_obsolete": 1, "is_private": 0, "comment": "Old", "flags": [{"name": "review", "status": "-"}]}

    tracker.ben.send("PUT", f"bug/attachment/{file}", edit)

    shown = tracker.visitor.get(f"bug/attachment/{file}", include_fields="file_name,content_type,size,data")
    assert shown["attachments"] == {
        str(file): {"file_name": "fix.diff", "content_type": "text/plain", "size": 3, "data": "bG9n"}
    }
    assert tracker.ana.history(bug) == [
        [("attachments.isobsolete", "0", "1", file), ("flagtypes.name", "", "review-", file)]
    ]
    assert tracker.ana.comments(bug)[1:] == [
        f"Created attachment {file}\nThe log",
        f"Comment on attachment {file}\nThe log\n\nOld",
    ]
    assert tracker.ana.fields(bug, "flags") == [[]]
    assert tracker.ana.code("POST", f"bug/{bug}/attachment", UPLOAD | {"data": "AAAA" * 341_334}) == (
        400,
        600,
    )


def test_private_parts_are_for_admins_on_every_path(tracker):
    bug = tracker.ana.file()
    file = tracker.admin.attach(
        bug, is_private=True, summary="Exploit", flags=[{"name": "review", "status": "?"}]
    )
    tracker.admin.send("PUT", f"bug/attachment/{file}", {"summary": "Exploit, again"})
    searches = [
        *("longdesc=exploit", "quicksearch=exploit", "f1=attachments.description&o1=substring&v1=exploit"),
        *("f1=flagtypes.name&o1=equals&v1=review?", f"f1=attachments.description&o1=changedby&v1={ADMIN}"),
        f"f1=commenter&o1=equals&v1={ADMIN}",
    ]

    assert [tracker.admin.find(f"id={bug}&{search}") for search in searches] == [[bug]] * 6
    assert [tracker.ana.find(f"id={bug}&{search}") for search in searches] == [[]] * 6
    assert (tracker.ana.comments(bug), tracker.ana.history(bug)) == ([""], [])
    assert tracker.ana.get(f"bug/{bug}/attachment")["bugs"] == {str(bug): []}
    assert tracker.ana.code("GET", f"bug/attachment/{file}") == (401, 304)
    assert tracker.ana.code("PUT", f"bug/attachment/{file}", {"is_private": False}) == (401, 304)


def test_a_restricted_bug_is_refused_however_it_is_named(tracker):
    public, bug = tracker.ben.file(), tracker.ana.file(groups=["security"], alias="hush", cc=[BEN])
    file, comment = (
        tracker.ana.attach(bug),
        tracker.ana.send("POST", "bug/hush/comment", {"comment": "Shh"})["id"],
    )
    assert tracker.ben.fields("hush", "id") == [bug]

    tracker.ana.edit(bug, is_cc_accessible=False, dupe_of=public)

    calls = [
        *(("GET", path) for path in ("bug/HUSH", f"bug/comment/{comment}", f"bug/attachment/{file}")),
        ("GET", f"bug/{public}/history?ids={bug}"),
        ("PUT", f"bug/comment/{comment}/tags", {"add": ["seen"]}),
        ("PUT", f"bug/attachment/{file}", {"summary": "Mine"}),
        ("PUT", f"bug/{public}", {"blocks": {"add": [bug]}}),
    ]
    assert {tracker.ben.code(*call) for call in calls} == {(401, 102)}
    assert tracker.ben.fields(public, "duplicates") == [[]]
    assert [
        fault["faultCode"] for fault in tracker.ben.get("bug/hush?ids=987654&permissive=1")["faults"]
    ] == [102, 101]
