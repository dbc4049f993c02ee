import time

import pytest

from tests.support import rows
from tests.support.tracker import ANA, BEN


@pytest.fixture(scope="module", autouse=True)
def _bugs(tracker):
    tracker.ana.file("Flame is 100% blue", keywords=["crash"], priority="P2", description="It's seen at dusk")
    tracker.ben.file("Handle_gets hot", priority="P1", assigned_to=ANA, depends_on=[1], whiteboard="[metal]")
    tracker.ben.file("Flames lean", cc=[BEN], cf_crash_signature="[@ wick::Lean]")
    tracker.ana.edit(
        3,
        status="RESOLVED",
        resolution="WONTFIX",
        flags=[{"name": "needinfo", "status": "?", "requestee": ANA}],
    )
    tracker.ana.file("Flame leaks secrets", groups=["security"])
    tracker.site.load("bugs", [rows.bug(5, summary="Old soot", version="10.0")])


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("", [1, 2, 3, 5]),
        ("summary=%25", [1]),
        ("summary=e_g", [2]),
        ("short_desc=flame&short_desc_type=allwords", [1]),
        ("short_desc=flame,hot&short_desc_type=nowordssubstr", [5]),
        ("status=__closed__", [3]),
        ("id=1,2&id=4", [1, 2]),
        ("bug_id=1,2&bug_id_type=nowords", [3, 5]),
        ("classification=Unclassified&product=lantern&component=WICK", [1, 2, 3]),
        ("cf_crash_signature=[@ wick::Lean]", [3]),
        ("creation_time=-1y", [1, 2, 3]),
        (f"email1={ANA}&emailtype1=exact&emailassigned_to1=1&emailreporter1=1", [1, 2]),
        ("chfield=[Bug creation]&chfieldto=2024-03-02", [5]),
        ("chfield=flagtypes.name&chfieldvalue=needinfo?", [3]),
        ("f1=reporter&o1=equals&v1=%25user%25", [2, 3]),
        ("f1=blocked&o1=isempty", [2, 3, 5]),
        ("f1=cc&o1=notsubstring&v1=ben", [1, 2, 5]),
        ("f1=status&o1=changedfrom&v1=new", [3]),
        ("f1=days_elapsed&o1=greaterthan&v1=30", [5]),
        ("f1=content&o1=matches&v1=dusk blue", [1]),
        (f"f1=requestees.login_name&o1=equals&v1={ANA}", [3]),
        (
            "f1=OP&n1=1&f2=OP&j2=OR&f3=id&o3=equals&v3=1&f4=id&o4=regexp&v4=^5&f5=CP&f9=CP&f10=id&o10=lessthan&v10=3",
            [2],
        ),
        ("field0-0-0=id&type0-0-0=equals&value0-0-0=1&field0-0-1=id&type0-0-1=equals&value0-0-1=2", [1, 2]),
        ("quicksearch=flame", [1]),
        ("quicksearch=WONT,NEW flame", [1, 3]),
        ("quicksearch=resolution:wont", [3]),
        ("quicksearch=stat:resolved", [3]),
        ('quicksearch="100%25 blue"|soot', [1, 5]),
        ("quicksearch=it's", [1]),
        ("quicksearch=-flame NOT sw:metal", [5]),
        ("quicksearch=P1-2 !crash", [1]),
        ("quicksearch=ALL wick::Lean OR crash_sig:wick::", [3]),
        ("quicksearch=prio!=P1,P2 :general", [5]),
        ("order=priority,bug_id desc", [2, 1, 5, 3]),
        ("order=version DESC,nonsense&limit=2", [5, 1]),
        ("limit=0&offset=3", [5]),
    ],
)
def test_searches(tracker, query, found):
    assert tracker.ben.find(query) == found


@pytest.mark.parametrize(
    ("query", "refusal"),
    [
        ("f1=id&o1=lessthan&v1=few", (400, 52)),
        ("f1=delta_ts&o1=lessthan&v1=-999999y", (400, 56)),
        ("f1=summary&o1=matches&v1=x", (400, 32000)),
        ("product=Nothing&f1=summary&o1=regexp&v1=(", (400, 32000)),
        ("quicksearch=", (400, 1000)),
        ("quicksearch=p:x", (400, 32000)),
        ('quicksearch="open', (400, 32000)),
        ("&".join(f"f{n}=OP" for n in range(99)), (400, 32000)),
        ("summary=" + "a " * 2000, (400, 32000)),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_searches(tracker, query, refusal):
    assert tracker.ben.code("GET", f"bug?{query}") == refusal


def test_the_signed_out_cannot_spell_out_a_domain(tracker):
    find = tracker.visitor.find

    assert [find(f"assigned_to={name}") for name in ("ana", ANA, "example", "ana@ex")] == [[2], [2], [], []]
    assert find("f1=assigned_to&o1=regexp&v1=ana@") == []
    assert find("f1=cc&o1=changedto&v1=ana") == [3]


def test_a_runaway_pattern_is_stopped(tracker):
    tracker.admin.file("Slow", groups=["security"], description="ab" * 3000 + "c")
    search = {"f1": "longdesc", "o1": "regexp", "v1": r"^(.*)(.*)(.*)(.*)\4\3\2\1x?$"}

    for more in ({}, {"count_only": 1}):
        began = time.monotonic()
        response = tracker.admin.caller.get("/rest/bug", params=search | more)
        assert (response.status_code, response.json()["code"]) == (400, 32000)
        assert "stopped after 2 seconds" in response.json()["message"]
        assert time.monotonic() - began < 10
