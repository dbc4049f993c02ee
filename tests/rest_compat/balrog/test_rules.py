import pytest

from tests.support import rows
from tests.support.balrog import RULE, Balrog, part


def test_an_edit_changes_only_what_was_sent(api):
    api.rule(alias="main", locale="de", buildID=">=2024", comment="für alle")

    assert api.put("rules/main", data_version="1", backgroundRate="0", locale="") == {"new_data_version": 2}

    assert {name: value for name, value in api.get("rules/1").items() if value is not None} == RULE | {
        "rule_id": 1, "data_version": 2, "alias": "main", "backgroundRate": 0, "buildID": ">=2024",
        "comment": "für alle", "update_type": "minor",
    }  # fmt: skip


def test_every_bad_field_is_named_at_once(api):
    bad = {"priority": "high", "backgroundRate": 101, "mapping": "none", "update_type": "huge", "alias": "9lives",
           "version": "44", "buildID": "=5", "channel": "c" * 76, "locale": ["de"], "comment": "\0"}  # fmt: skip

    assert set(api.post("rules", 400, **bad)) == {*bad, "exception"}
    assert api.get("rules") == {"count": 0, "rules": []}


def test_checks_come_in_their_order(site, api):
    api.rule()
    stranger, nobody = Balrog(site.user("stranger")), Balrog(site.anonymous)

    nobody.post("rules/9", 401, priority="x")
    stranger.post("rules/9", 404, priority="x")
    stranger.post("rules/1", 400, priority="x")
    stranger.post("rules/1", 403, data_version=7)
    assert "data_version" in api.post("rules/1", 400, data_version=7)["exception"]


def test_an_odd_imported_value_does_not_block_a_halt(site, api):
    site.load("rules", [rows.rule(7, version="44", mapping="Missing")])

    assert api.post("rules/7", data_version=1, backgroundRate=0) == {"new_data_version": 2}
    assert api.rule() == 8


def test_history_can_be_paged_viewed_compared_and_reverted(api):
    api.rule(channel="a")
    api.post("rules/1", data_version=1, channel="b")
    api.post("rules/1", data_version=2, channel="c")

    page = api.get("rules/1/revisions", page=2, limit=1)
    [second] = page["rules"]
    assert (page["count"], *part(second, "channel", "data_version", "changed_by")) == (
        3,
        "b",
        2,
        "admin@example.org",
    )
    assert api.get(f"history/view/rule/{second['change_id']}/buildID") == "NULL"
    assert (
        api.get(f"history/diff/rule/{second['change_id']}/channel")
        == "--- Data Version 1\n+++ Data Version 2\n@@ -1 +1 @@\n-a\n+b"
    )

    api.post("rules/1/revisions", change_id=second["change_id"])
    assert part(api.get("rules/1"), "channel", "data_version") == ("b", 4)
    api.post(f"rules/{api.rule()}/revisions", 400, change_id=second["change_id"])


@pytest.mark.parametrize(
    ("permission", "statuses"),
    [
        ("rule --product Lantern --action modify", (403, 200, 403, 403)),
        ("rule --product Lantern", (200, 200, 403, 200)),
        ("admin --product Other", (403, 403, 403, 403)),
        ("rule", (200, 200, 200, 200)),
        ("/rules/:id", (403, 200, 200, 200)),
    ],
)
def test_a_permission_covers_its_products_and_actions(site, api, permission, statuses):
    ids = [api.rule() for _ in range(3)]
    holder, (create, modify, move, delete) = Balrog(site.user("bot", permission)), statuses

    holder.post("rules", create, **RULE)
    holder.post(f"rules/{ids[0]}", modify, data_version=1, priority=1)
    holder.post(f"rules/{ids[1]}", move, data_version=1, product=None)
    holder.delete(f"rules/{ids[2]}", delete, data_version=1)


def test_a_form_with_basic_needs_its_own_csrf_token(site, admin):
    other = site.user("other")
    signed = {"auth": (admin.login, admin.key)}

    def post(token):
        return site.anonymous.post("/rules", data=RULE | {"csrf_token": token}, **signed).status_code

    def token(caller):
        return site.anonymous.get("/csrf_token", auth=(caller.login, caller.key)).headers["X-CSRF-Token"]

    assert [post(""), post("é##"), post(token(other)), post(token(admin))] == [400, 400, 400, 200]
    assert site.anonymous.post("/rules", json=RULE, **signed).status_code == 200
    as_text = {"Origin": "https://other.example.org", "Content-Type": "text/plain"}
    assert site.anonymous.post("/rules", json=RULE, headers=as_text, **signed).status_code == 400


def test_permissions_are_listed_as_given_and_take_their_roles_along(api):
    options = {"method": "POST", "product": ["Lantern"]}
    api.put("users/bot/permissions/releases/:name", 201, options=options)
    api.put("users/bot/roles/qa", 201)
    api.put("users/BOT/roles/qa", 200)

    assert api.get("users/bot") == {
        "username": "bot",
        "permissions": {"/releases/:name": {"data_version": 1, "options": options}},
        "roles": {"qa": {"data_version": 1}},
    }
    api.delete("users/bot/permissions/%2Freleases%2F:name", data_version=1)
    assert (api.get("users"), api.get("users/roles")) == ({"users": ["admin@example.org"]}, {"roles": []})
