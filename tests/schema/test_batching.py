"""The number of statements depends on a query's shape, and not on the number of rows."""

import pytest

from tests.support import rows
from tests.support.site import recorded_sql

QUERIES = {
    "health": """query ($n: Int) { rules(first: $n) { nodes { release { name health(until: "2024-03-10") {
        crashCount crashesPer100Users happyCount sadCount
        topCrashers(first: 5) { count isNew signature { text bugs { id summary status } } }
        feedback(first: 3, filter: {happy: false}) { totalCount nodes { description } }
    } } } } }""",
    "crashes": """query ($n: Int) { crashes(first: $n) { totalCount nodes {
        product { name } version { name releases { rules { id } } builds { totalCount } }
        signatureDetails { bugIds crashes(first: 2) { edges { node { uuid } } pageInfo { hasNextPage } } }
    } } }""",
    "bugs": """query ($n: Int) { bugs(first: $n) { nodes {
        component { product { name } } assignee { login permissions { name } roles } cc { login }
        signatures { bugs { id } } comments { nodes { author { login } } } dependsOn { id } blocks { id }
    } } }""",
    "versions": """query ($n: Int) { versions(first: $n) { nodes {
        crashes { totalCount } bugs { nodes { id } } feedback { nodes { version { name } } } releases { blob }
    } } }""",
}


@pytest.fixture(scope="module")
def admin(shared_site):
    numbers = range(1, 201)
    load = shared_site.load
    load("versions", [rows.version(f"{n}.0") for n in numbers])
    load("releases", [rows.release(f"{n}.0") for n in numbers])
    load("rules", [rows.rule(n, mapping=f"Lantern-{n}.0") for n in numbers])
    # Of uneven lengths, since lists of different lengths are what splits batches.
    load(
        "crashes",
        [
            rows.crash(f"{n}-{k}", version=f"{n}.0", signature=f"S{n + k}")
            for n in numbers
            for k in range(1 + n % 3)
        ],
    )
    load("feedback", [rows.feedback(happy=False, version=f"{n}.0") for n in numbers])
    comment = {"text": "Seen", "time": "2024-03-01", "creator": "triage"}
    people = {n: {"assigned_to": f"team{n}", "cc": [f"team{n + 1}"]} for n in numbers}
    load(
        "bugs",
        [
            rows.bug(
                n,
                version=f"{n}.0",
                cf_crash_signature=f"[@ S{n}]",
                comments=[comment] * (1 + n % 3),
                **people[n],
            )
            for n in numbers
        ],
    )
    return shared_site.user("admin", "admin")


@pytest.mark.parametrize("name", QUERIES)
def test_200_rows_take_as_many_statements_as_1(admin, name):
    admin.query("{ viewer { id } }")
    counts = []
    for size in (1, 200):
        with recorded_sql() as statements:
            assert len(admin.query(QUERIES[name], n=size)["nodes"]) == size
        counts.append(len(statements))

    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("query", "costly"),
    [("{ releases { nodes { name } } }", "blob"), ("{ crashes { nodes { uuid } } }", "count(")],
)
def test_what_is_costly_is_read_only_if_asked_for(admin, query, costly):
    with recorded_sql() as statements:
        admin.query(query)

    assert [statement for statement in statements if costly in statement] == []
