import json

import pytest
from balrogclient import Release, ReleaseState, Rule, ScheduledRuleChange, SingleLocale

from tests.support import rows
from tests.support.balrog import BUILD, LATER, Balrog, app_release


@pytest.mark.parametrize(
    ("blob", "fault"),
    [
        ({"colour": "red"}, "At /: Additional properties are not allowed ('colour' was unexpected)."),
        (
            {"platformVersion": "1"},
            "At /: Additional properties are not allowed ('platformVersion' was unexpected).",
        ),
        (
            {"platforms": {"a": {"buildID": "x"}}},
            'At /platforms/a/buildID: "x" does not match "^[0-9]{1,18}$".',
        ),
        ({"name": "Other"}, "The blob's name must be 'Lantern-2.0' too."),
        ({"promptWaitTime": 10**30}, "The blob holds a number that is too large."),
        ({"appVersion": "\0"}, "Text must not hold a NUL, a lone surrogate or invalid UTF-8."),
    ],
)
def test_a_bad_blob_says_where(api, blob, fault):
    assert api.post("releases", 400, **rows.release(**blob))["data"] == [fault]
    assert api.get("releases", names_only=1) == {"names": []}


@pytest.mark.parametrize(
    ("one", "other", "status"),
    [
        ({"locales": ["de"]}, {"locales": ["fr"]}, 201),
        ({"versions": ["<2.0"]}, {"versions": [">=2.0"]}, 201),
        ({"versions": ["<2.0"]}, {"versions": [">1.0"]}, 400),
        ({"channels": ["rel*"]}, {"channels": ["release"]}, 400),
        ({"locales": ["de"]}, {}, 400),
    ],
)
def test_two_update_lines_may_not_set_one_field_for_one_client(api, one, other, status):
    lines = [{"for": each, "fields": {"actions": "x"}} for each in (one, other)]

    api.post("releases", status, **rows.release(schema_version=9, updateLine=lines))


def test_a_stale_write_merges_unless_it_clashes(api):
    path = f"releases/{api.release()}"

    def put(status, **locales):
        api.put(path, status, data_version=1, **rows.release(platforms={"linux": {"locales": locales}}))

    put(200, de=BUILD, fr={"buildID": 1})
    put(200, it={"buildID": 2})
    put(400, de={"buildID": 3})  # beneath what the last one removed
    put(400, fr={"buildID": 4})

    assert api.get(path)["platforms"] == {"linux": {"locales": {"fr": {"buildID": 1}, "it": {"buildID": 2}}}}


def test_a_build_is_copied_to_all_or_to_none(api):
    locked = api.release("1.0")
    api.put(f"releases/{locked}/read_only", 201, data_version=1, read_only=True)
    sent = {
        "product": "Lantern",
        "data": BUILD,
        "schema_version": 6,
        "hashFunction": "sha512",
        "alias": ["bsd"],
    }

    assert api.put("releases/dated/builds/linux/fr", 403, copyTo=["latest", locked], **sent)["data"]
    assert api.get("releases", names_only=1) == {"names": [locked]}

    assert api.put("releases/dated/builds/linux/fr", 201, copyTo=["latest"], **sent) == {
        "new_data_version": 2
    }
    api.put("releases/latest/builds/bsd/fr", 200, data_version=2, **sent)
    assert api.get("releases/latest")["platforms"] == {
        "bsd": {"alias": "linux"},
        "linux": {"locales": {"fr": BUILD}},
    }


def test_a_locked_release_refuses_every_change(api):
    path = f"releases/{api.release()}"
    api.put(f"{path}/read_only", 201, data_version=1, read_only="true")
    first = api.get(f"{path}/revisions")["revisions"][-1]["change_id"]

    api.put(path, 403, data_version=2, **app_release("2.0"))
    api.post(path, 403, data_version=2, product="Lantern", data={"appVersion": "3.0"})
    api.post(f"{path}/revisions", 403, change_id=first)
    api.delete(path, 403, data_version=2)
    api.put(f"{path}/builds/linux/de", 400, data_version=2, product="Lantern")
    assert api.put(f"{path}/read_only", 201, data_version=2, read_only=True) == {"new_data_version": 2}


def test_locking_needs_a_permission_of_its_own(site, api):
    path = f"releases/{api.release()}/read_only"
    locker = Balrog(site.user("locker", "release", "release_read_only --action set"))

    Balrog(site.user("editor", "release")).put(path, 403, data_version=1, read_only=True)
    locker.put(path, 201, data_version=1, read_only=True)
    locker.put(path, 403, data_version=2, read_only=False)


def test_a_release_shows_its_builds_as_typed_fields(api, admin):
    api.release(
        platforms={
            "linux": {"buildID": 7, "locales": {"de": {"completes": BUILD["completes"]}}},
            "bsd": {"alias": "linux"},
        }
    )

    query = """{ release(name: "Lantern-2.0") {
        platforms { name aliasOf locales { code buildId appVersion patches { type from size } } }
    } }"""
    locale = {
        "code": "de",
        "buildId": "7",
        "appVersion": "2.0",
        "patches": [{"type": "COMPLETE", "from": "*", "size": 9}],
    }
    assert admin.query(query)["platforms"] == [
        {"name": "bsd", "aliasOf": "linux", "locales": []},
        {"name": "linux", "aliasOf": None, "locales": [locale]},
    ]


def test_the_real_balrogclient_ships_a_release(site, api, admin, processes, monkeypatch):
    server = processes.serve(SHIPGRAPH_DATABASE_URL=site.url)
    monkeypatch.setattr("balrogclient.api._get_auth0_token", lambda *_, **__: admin.key)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    where = {"auth0_secrets": None, "api_root": f"{server.url}/api"}
    api.rule(alias="main")
    locale = SingleLocale("Lantern-3.0", "linux", "de", **where)

    assert locale.get_data() == ({}, None)
    locale.update_build("Lantern", "sha512", json.dumps(BUILD), alias='["bsd"]', schemaVersion=6)
    Release("Lantern-3.0", **where).update_release("Lantern", "sha512", '{"appVersion": "3.0"}')
    ReleaseState("Lantern-3.0", **where).set_readonly()
    Rule("main", **where).update_rule(mapping="Lantern-3.0")
    ScheduledRuleChange(1, **where).add_scheduled_rule_change(
        rule_id=1, change_type="update", backgroundRate=5, when=LATER
    )

    assert locale.get_data() == (BUILD, 4)
    assert 'appVersion="3.0"' in server.http.get("/update/1/Lantern/2.0/1/bsd/de/release/update.xml").text
    assert api.change("scheduled_changes/rules/1")["backgroundRate"] == 5
