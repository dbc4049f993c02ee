import pytest

from tests.support.postgres import run_sql
from tests.support.site import Caller

VIEWER = "{ viewer { login } }"
SIGNED_OUT = {"code": "UNAUTHENTICATED"}


def test_a_new_admin_can_sign_in_with_the_last_word_printed(site):
    key = site.command("user", "add", "ana@example.org", "--admin", "--name", "Ana").split()[-1]

    assert Caller(site, key).query(
        "{ viewer { login realName permissions { name } apiKeys { prefix } } }"
    ) == {
        "login": "ana@example.org",
        "realName": "Ana",
        "permissions": [{"name": "admin"}],
        "apiKeys": [{"prefix": key[:11]}],
    }


def test_no_secret_is_stored(site):
    key = site.command("user", "add", "ana", "--password-stdin", stdin="open sesame").split()[-1]

    [(stored,)] = run_sql(site.url, "SELECT a::text || k::text FROM accounts a, api_keys k")
    assert "$argon2id$" in stored
    assert [secret for secret in (key, key.encode().hex(), "sesame") if secret in stored] == []


def test_the_list_shows_state_keys_permissions_and_roles(site):
    site.user("ana", "rule --product Lantern --action modify", roles=["qa"])
    site.user("[bot]")
    site.command("user", "disable", "[bot]")

    assert sorted(" ".join(line.split()) for line in site.command("user", "list").splitlines()) == [
        "Login State Keys Permissions Roles",
        "[bot] disabled 1",
        "ana active 1 rule (modify; Lantern) qa",
    ]


def test_a_disabled_account_is_refused_until_enabled(site):
    ana = site.user("ana")

    site.command("user", "disable", "ana", "--reason", "On leave.")
    assert ana.reply(VIEWER)["errors"][0]["message"] == "This account is disabled: On leave."

    site.command("user", "enable", "ana")
    assert ana.query(VIEWER) == {"login": "ana"}


def test_a_new_password_replaces_the_old(site):
    site.command("user", "add", "ana", "--password-stdin", stdin="first one")
    assert (
        site.anonymous.post("/graphql", json={"query": VIEWER}, auth=("ana", "first one")).status_code == 200
    )

    site.command("user", "password", "ana", "--password-stdin", stdin="second one\r\n")

    replies = [
        site.anonymous.post("/graphql", json={"query": VIEWER}, auth=("ana", p))
        for p in ("first one", "second one")
    ]
    assert [reply.status_code for reply in replies] == [401, 200]


def test_a_password_that_has_just_worked_opens_no_other_account_and_no_disabled_one(site):
    site.command("user", "add", "ana", "--password-stdin", stdin="first one")
    site.command("user", "add", "ben", "--password-stdin", stdin="second one")

    def status(*credentials):
        return site.anonymous.post("/graphql", json={"query": VIEWER}, auth=credentials).status_code

    assert [status(name, "first one") for name in ("ana", "ana", "ben", "nobody")] == [200, 200, 401, 401]
    site.command("user", "disable", "ana")
    assert status("ana", "first one") == 401


def test_revoking_a_key_leaves_the_others(site):
    first = site.user("ana")
    second = Caller(site, site.command("user", "issue-key", "ana", "--label", "CI").split()[-1])
    assert first.query(VIEWER) == {"login": "ana"}

    site.command("user", "revoke-key", "ana", first.key[:11])

    assert first.failure(VIEWER) == SIGNED_OUT
    assert second.query(VIEWER) == {"login": "ana"}
    assert site.command("user", "keys", "ana").split()[3::2] == [second.key[:11], "CI"]


def test_roles_go_with_the_last_permission(site):
    ana = site.user("ana", "rule", roles=["qa"])

    site.command("user", "revoke", "ana", "rule")

    assert ana.query("{ viewer { roles permissions { name } } }") == {"roles": [], "permissions": []}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("add ANA", "There is already an account ANA."),
        ("add a:b", "A login has 1 to 255 characters, and no space, colon or slash."),
        ("add ben --password-stdin", "A password needs at least 6 characters."),
        ("disable ben", "There is no account ben."),
        ("revoke-key ana", "Give either a key or --all."),
        ("revoke-key ana sg_other", "ana has no such key."),
        ("grant-role ana qa", "ana holds no permission, and so cannot have a role."),
    ],
)
def test_a_mistake_is_one_line_and_changes_nothing(site, words, message):
    site.user("ana")
    before = site.command("user", "list")

    assert site.refusal("user", *words.split(), stdin="abc") == [message]
    assert site.command("user", "list") == before
