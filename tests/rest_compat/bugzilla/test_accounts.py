from starlette.testclient import TestClient

from tests.support.tracker import ADMIN, ANA, BEN, Tracker

PASSWORD = "lamp oil and string"


def account(tracker, name):
    login = f"{name}@example.net"
    tracker.admin.send("POST", "user", {"email": login, "password": PASSWORD})
    return {"login": login, "password": PASSWORD}


def test_a_token_works_everywhere_until_the_password_changes(tracker):
    pair = account(tracker, "token")
    token = tracker.visitor.get("login", **pair)["token"]
    bearer = {"Authorization": f"Bearer {token}"}

    reply = tracker.site.client.post("/graphql", json={"query": "{ viewer { login } }"}, headers=bearer)
    assert reply.json() == {"data": {"viewer": {"login": pair["login"]}}}
    done = tracker.admin.send("PUT", f"user/{pair['login']}", {"password": "something else"})
    assert done["users"][0]["changes"] == {"password": {"removed": "", "added": ""}}
    assert tracker.visitor.code("GET", "whoami", token=token) == (400, 32000)


def test_a_restricted_token_works_from_one_address(tracker):
    pair = account(tracker, "roamer")
    tokens = [tracker.visitor.get("login", **pair, restrict_login=only)["token"] for only in (True, False)]
    here = tracker.site.client
    elsewhere = TestClient(here.app, client=("192.0.2.99", 1))
    elsewhere.portal = here.portal
    elsewhere.app_state.update(here.app_state)

    assert [here.get(f"/rest/whoami?token={token}").status_code for token in tokens] == [200, 200]
    assert [elsewhere.get(f"/rest/whoami?token={token}").status_code for token in tokens] == [400, 200]


def test_a_key_buys_no_token(tracker):
    assert tracker.ana.code("GET", "login") == (400, 50)
    assert tracker.visitor.code("GET", "login", login=ANA, password=tracker.ana.caller.key) == (401, 300)


def test_wrong_credentials_come_before_other_faults(tracker):
    assert tracker.visitor.code("GET", "bug?id=x&api_key=wrong") == (400, 306)
    assert tracker.visitor.code("POST", "bug", {"colour": "red"}) == (401, 410)
    assert tracker.ben.code("POST", "user", {"email": "x"}) == (401, 304)
    assert tracker.visitor.get("version", api_key="wrong") == {"version": "5.0.4"}


def test_wrong_passwords_are_throttled_but_keys_go_on(site):
    tracker = Tracker(site)
    pair = account(tracker, "guessed")
    site.restart(rate_limits=True)

    guesses = [tracker.visitor.code("GET", "login", **pair | {"password": f"guess {n}"}) for n in range(10)]
    right = site.anonymous.get("/rest/login", params=pair)

    assert guesses == [(401, 300)] * 10
    assert (right.status_code, 0 < int(right.headers["retry-after"]) <= 300) == (429, True)
    assert tracker.ana.get("whoami")["name"] == ANA


def test_a_pattern_makes_members(tracker):
    group = {
        "name": "netizens",
        "description": "By domain",
        "is_active": True,
        "user_regexp": r"^net.*\.NET$",
    }
    assert tracker.admin.code("POST", "group", group | {"user_regexp": "("}) == (400, 803)
    tracker.admin.send("POST", "group", group)
    bug, pair = tracker.admin.file(groups=["netizens"]), account(tracker, "netty")

    assert tracker.visitor.get(f"bug/{bug}", include_fields="id", **pair)["bugs"] == [{"id": bug}]
    assert tracker.ben.code("GET", f"bug/{bug}") == (401, 102)
    [shown] = tracker.admin.get("group/netizens", membership=True)["groups"]
    assert [member["name"] for member in shown["membership"]] == [ADMIN, pair["login"]]


def test_finding_users(tracker):
    def names(client, **query):
        return [user["name"] for user in client.get("user", **query)["users"]]

    assert names(tracker.ben, match="*n@example.org") == [ADMIN, BEN]
    assert names(tracker.ana, match="example.org", groups="security") == [ADMIN, ANA]
    assert tracker.ben.code("GET", "user", match="example.org", groups="security") == (404, 51)
    assert [
        fault["name"] for fault in tracker.ben.get("user", names=[ANA, "no"], permissive=True)["faults"]
    ] == ["no"]


def test_an_admin_cannot_borrow_rights_by_editing_accounts(tracker):
    tracker.site.user("signer@example.net", "rule", roles=["qa"])

    assert tracker.admin.code("PUT", "user/signer@example.net", {"password": PASSWORD}) == (401, 304)
    assert tracker.admin.code("PUT", "user/signer@example.net", {"email": "new@example.net"}) == (400, 32000)
    assert tracker.admin.code("PUT", f"user/{BEN}", {"groups": {"add": ["admin"]}}) == (400, 32000)


def test_a_private_installation_asks_for_a_login(site):
    site.restart(private=True)

    assert site.anonymous.get("/rest/bug").json()["code"] == 410
    assert site.anonymous.get("/rest/parameters").json()["parameters"]["requirelogin"] == "1"
