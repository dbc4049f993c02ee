import pytest

from tests.support import rows

PERSONAL = "{ crashes { nodes { email url userComments } } feedback { nodes { email url context } } }"
SIGNED_OUT = {"code": "UNAUTHENTICATED"}


@pytest.mark.parametrize(
    ("permission", "sees"),
    [
        ("rule", False),
        ("personal_data --product Other", False),
        ("admin --product Other", False),
        ("personal_data --product Lantern", True),
        ("personal_data", True),
        ("admin", True),
    ],
)
def test_personal_data_needs_its_permission(site, permission, sees):
    personal = {"email": "a@example.org", "url": "https://example.org/private"}
    site.load("crashes", [rows.crash(1, user_comments="Oh", **personal)])
    site.load("feedback", [rows.feedback(mood="grim", **personal)])
    shown = {
        "crashes": personal | {"userComments": "Oh"},
        "feedback": personal | {"context": {"mood": "grim"}},
    }
    hidden = {name: {"nodes": [dict.fromkeys(node)]} for name, node in shown.items()}

    assert site.anonymous.reply(PERSONAL)["data"] == hidden
    assert site.user("ana", permission).reply(PERSONAL)["data"] == (
        {name: {"nodes": [node]} for name, node in shown.items()} if sees else hidden
    )


@pytest.mark.parametrize("name", ["rules", "releases", "users", "permissions"])
def test_some_lists_need_signing_in(shared_site, name):
    assert shared_site.anonymous.failure(f"{{ {name} {{ totalCount }} }}") == SIGNED_OUT


def test_a_private_installation_closes_reads_but_takes_feedback(site):
    site.load("products", [{"product_name": "Lantern"}])
    site.restart(private=True)

    for root in ("crashes { totalCount }", "bug(id: 1) { id }", "feedbackCounts(groupBy: []) { totalCount }"):
        assert site.anonymous.failure(f"{{ {root} }}") == SIGNED_OUT
    assert site.anonymous.get("/api/v1/feedback/").status_code == 401
    assert site.anonymous.post("/api/v1/feedback/", json=rows.feedback()).status_code == 201
    assert site.user("ana").query("{ feedback { totalCount } }") == {"totalCount": 1}


def test_a_restricted_bug_is_absent_on_every_path(site, admin):
    site.load(
        "bugs",
        [
            rows.bug(1, depends_on=[2], cf_crash_signature="[@ Boom]"),
            rows.bug(2, groups=["security"], alias="hush", cf_crash_signature="[@ Boom] [@ Secret]"),
        ],
    )
    query = """{
        bugs { totalCount } hidden: bug(id: "hush") { id } bug(id: 1) { dependsOn { id } }
        signature(text: "Boom") { bugIds bugs { id } } secret: signature(text: "Secret") { text }
    }"""

    assert site.user("ana").reply(query)["data"] == {
        "bugs": {"totalCount": 1},
        "hidden": None,
        "bug": {"dependsOn": []},
        "signature": {"bugIds": ["1"], "bugs": [{"id": "1"}]},
        "secret": None,
    }
    assert admin.reply(query)["data"]["signature"]["bugIds"] == ["1", "2"]


def test_the_signed_out_see_no_email_address_on_a_bug(site, admin):
    site.load("bugs", [rows.bug(1, creator="triage@example.org")])
    query = "{ bug(id: 1) { creator { login } } }"

    assert site.anonymous.query(query) == {"creator": {"login": "triage"}}
    assert admin.query(query) == {"creator": {"login": "triage@example.org"}}


def test_keys_show_only_to_their_holder_and_admins(site, admin):
    ana, ben = site.user("ana"), site.user("ben")
    query = '{ user(login: "ana") { apiKeys { prefix } } }'

    assert [len(caller.query(query)["apiKeys"]) for caller in (ana, admin, ben)] == [1, 1, 0]
