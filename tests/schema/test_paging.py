import base64

import pytest

from tests.support import rows

LISTS = {
    "crashes": ("uuid", [f"crash-{n}" for n in (5, 3, 1, 4, 2)]),
    "feedback": ("id", ["5", "4", "3", "2", "1"]),
    "bugs": ("id", ["1", "2", "3", "4", "5"]),
    "rules": ("id", ["1", "3", "5", "2", "4"]),
    "releases": ("name", [f"Lantern-{n}.0" for n in range(1, 6)]),
    "versions": ("name", ["10.0", "10.0b10", "10.0b2", "9.0", "unspecified"]),
    "users": ("login", ["admin", "Bot", "ci"]),
}


@pytest.fixture(scope="module")
def admin(shared_site):
    numbers = range(1, 6)
    shared_site.load("crashes", [rows.crash(n, date_processed=f"2024-0{3 + n % 2}-01") for n in numbers])
    shared_site.load("feedback", [rows.feedback(id=n) for n in numbers])
    shared_site.load("bugs", [rows.bug(n) for n in numbers])
    shared_site.load("rules", [rows.rule(n, priority=n % 2) for n in numbers])
    shared_site.load("releases", [rows.release(f"{n}.0") for n in numbers])
    shared_site.load("versions", [rows.version(name) for name in ("9.0", "10.0b10", "10.0", "10.0b2")])
    shared_site.user("ci")
    shared_site.user("Bot")
    return shared_site.user("admin", "admin")


@pytest.mark.parametrize("name", LISTS)
def test_pages_join_up_in_order(admin, name):
    field, expected = LISTS[name]
    query = f"""query ($after: String) {{ {name}(first: 2, after: $after) {{
        totalCount edges {{ cursor node {{ {field} }} }} pageInfo {{ hasNextPage endCursor }}
    }} }}"""
    seen, info = [], {"hasNextPage": True, "endCursor": None}
    while info["hasNextPage"]:
        page = admin.query(query, after=info["endCursor"])
        info = page["pageInfo"]
        assert (page["totalCount"], info["endCursor"]) == (len(expected), page["edges"][-1]["cursor"])
        seen += [edge["node"][field] for edge in page["edges"]]

    assert seen == expected


@pytest.mark.parametrize("first", [-1, 10_001])
def test_a_page_has_0_to_10000_rows(admin, first):
    assert admin.failure(f"{{ bugs(first: {first}) {{ totalCount }} }}") == {
        "code": "INVALID",
        "field": "first",
    }


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize(
    "content", ["", "{}", "[]", "[1e99]", '["\\u0000"]', '["0000-00-00", "x", 1]', "[null, null]"]
)
def test_a_forged_cursor_is_refused(admin, name, content):
    cursor = base64.urlsafe_b64encode(content.encode()).decode()

    assert admin.failure(f'{{ {name}(after: "{cursor}") {{ nodes {{ __typename }} }} }}') == {
        "code": "INVALID",
        "field": "after",
    }


def test_an_empty_filter_list_matches_nothing(admin):
    assert admin.column("{ crashes(filter: {products: []}) { nodes { uuid } } }") == []


@pytest.mark.parametrize(
    "root",
    [
        'bug(id: "99999999999999999999")',
        'rule(id: "x")',
        'crash(uuid: "x")',
        'release(name: "")',
        'signature(text: "x")',
    ],
)
def test_what_is_not_found_is_null(admin, root):
    assert admin.query(f"{{ {root} {{ __typename }} }}") is None
