"""No input is a server error. `make fuzz` runs these, and the other property tests, for much longer."""

import json
import re
from datetime import UTC

import pytest
import schemathesis
from graphql import print_schema
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis.graphql import nodes

from server.executor import GRAPH
from tests.support import world

WORDS = st.sampled_from(
    ["Lantern", "2.0", "Boom", "1", "2", "admin", "qa", "", " ", "\0", "%", "\\", "*", "x" * 3000, "9" * 30]
)
NUMBERS = st.sampled_from([0, 1, 2, -1, 2**31 - 1, 2**31, 2**63, 10**30, 0.5, 1e308])
VALUES = st.recursive(
    WORDS
    | NUMBERS
    | st.none()
    | st.booleans()
    | st.sampled_from(["\ud800", "0000-01-01", "99999-01-01", "{", "[1]", "{}"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(WORDS | st.sampled_from(["add", "set", "products"]), inner, max_size=2)
    ),
    max_leaves=3,
)
BODIES = {
    "POST /api/rules": {
        "priority": 1,
        "backgroundRate": 1,
        "version": "1.0",
        "mapping": "Lantern-3.0",
        "buildID": "1",
    },
    "PUT /api/releases/New/builds/linux/de": {
        "product": "Lantern",
        "data": {},
        "schema_version": 6,
        "hashFunction": "x",
        "copyTo": [],
        "alias": [],
        "data_version": 2,
    },
    "POST /api/releases/Other": {
        "product": "Lantern",
        "data": {},
        "schema_version": 6,
        "hashFunction": "x",
        "data_version": 2,
    },
    "PUT /api/users/bot/permissions/release": {"options": {}, "data_version": 1},
    "POST /api/scheduled_changes/rules": {
        "when": 4 * 10**12,
        "rule_id": 2,
        "data_version": 1,
        "change_type": "update",
        "priority": 1,
        "telemetry_uptake": None,
    },
    "POST /api/scheduled_changes/releases": {
        "when": 4 * 10**12,
        "name": "N",
        "product": "L",
        "data": {},
        "change_type": "insert",
        "data_version": None,
    },
    "POST /api/scheduled_changes/permissions": {
        "when": 4 * 10**12,
        "username": "u",
        "permission": "rule",
        "options": {},
        "change_type": "insert",
        "data_version": None,
    },
    "POST /api/required_signoffs/product": {
        "product": "P",
        "channel": "c",
        "role": "qa",
        "signoffs_required": 1,
    },
    "POST /api/v1/feedback/": {
        "product": "Lantern",
        "happy": True,
        "description": "d",
        "url": "",
        "other": 1,
    },
    "POST /rest/bug": {
        "product": "Lantern",
        "component": "General",
        "version": "2.0",
        "summary": "s",
        "cc": [],
        "alias": [],
        "flags": [],
        "depends_on": [],
    },
    "PUT /rest/bug/1": {
        "ids": [1],
        "keywords": {},
        "comment": {},
        "dupe_of": None,
        "status": "NEW",
        "see_also": {},
        "groups": {},
    },
    "POST /rest/bug/1/attachment": {
        "data": "SGk=",
        "file_name": "f",
        "summary": "s",
        "content_type": "text/plain",
        "flags": [],
    },
}

schemathesis.graphql.scalar("Date", st.dates().map(lambda day: nodes.String(day.isoformat())))
schemathesis.graphql.scalar(
    "DateTime", st.datetimes(timezones=st.just(UTC)).map(lambda at: nodes.String(at.isoformat()))
)
schemathesis.graphql.scalar("BigInt", st.integers(-(2**63), 2**63 - 1).map(nodes.Int))
schemathesis.graphql.scalar(
    "JSON", st.sampled_from([nodes.Object([]), nodes.List([]), nodes.Int(1), nodes.String("x")])
)
OPERATIONS = {
    each.ok().label: each.ok()
    for each in schemathesis.graphql.from_file(print_schema(GRAPH)).get_all_operations()
}


@pytest.fixture(scope="module")
def admin(shared_site):
    return world.populate(shared_site)[0]


@pytest.mark.parametrize("label", OPERATIONS)
@settings(max_examples=max(3, settings.default.max_examples // 33))
@given(data=st.data())
def test_no_generated_operation_is_an_internal_error(admin, label, data):
    reply = admin.post("/graphql", json={"query": data.draw(OPERATIONS[label].as_strategy()).body})

    assert reply.status_code < 500
    assert '"INTERNAL"' not in reply.text


@pytest.mark.parametrize("call", BODIES)
@settings(max_examples=settings.default.max_examples // 3)
@given(data=st.data())
def test_no_body_is_a_server_error(admin, call, data):
    body = BODIES[call] | data.draw(
        st.dictionaries(st.sampled_from(list(BODIES[call])), VALUES, min_size=1, max_size=2)
    )

    assert (
        admin.request(
            *call.split(), content=json.dumps(body), headers={"Content-Type": "application/json"}
        ).status_code
        < 500
    )


@pytest.mark.parametrize("content", [b"", b"\xff", b"null", b"[]", b"[" * 100_000, b"1e999", b"--x\r\n"])
@pytest.mark.parametrize(
    "media", ["application/json", "application/x-www-form-urlencoded", "multipart/form-data; boundary=x"]
)
def test_no_broken_body_is_a_server_error(admin, content, media):
    calls = [*BODIES, "POST /graphql", "POST /submit", "POST /bpapi/bugs", "PUT /bpapi/releases/featured"]

    replies = [
        admin.request(*call.split(), content=content, headers={"Content-Type": media}) for call in calls
    ]

    assert [reply.url.path for reply in replies if reply.status_code >= 500] == []


def pieces(*words):
    return st.lists(st.sampled_from(words), max_size=6).map("".join)


@given(
    pieces(
        "ALL ",
        "OPEN ",
        "a",
        "1",
        " ",
        ":",
        ",",
        "|",
        " OR ",
        "-",
        '"',
        "'",
        "\\",
        "#",
        "@",
        "!",
        "+",
        "P1-",
        "status",
        "flag",
        "?",
        ">",
        "\0",
    )
)
def test_no_quicksearch_is_a_server_error(admin, text):
    assert admin.get("/rest/bug", params={"quicksearch": text}).status_code < 500


@given(
    pieces("id", "_all", "_default", "_extra", ",", ".", " ", "flags", "cc_detail", "name", "\0", "}"),
    st.sampled_from(["bug/1", "product/1", "user/admin"]),
)
def test_no_field_selector_is_a_server_error(admin, text, path):
    assert (
        admin.get(f"/rest/{path}", params={"include_fields": text, "exclude_fields": text[::-1]}).status_code
        < 500
    )


@given(pieces("1", "0", ".", "b", "a", "pre", "esr", "(beta)", "9" * 25, "<", ",", "\u0663"))
def test_no_version_is_a_server_error(admin, text):
    health = """query ($v: String!) {
        release(name: "Lantern-2.0") { health { comparedWith(baseline: $v) { verdict } } }
    }"""

    assert admin.get(
        f"/update/1/Lantern/{re.sub('^[.]*', '0', text)}/1/linux/de/release/update.xml"
    ).status_code in (200, 400)
    assert "errors" not in admin.reply(health, v=text)
