from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import rows
from tests.support.balrog import BUILD, LATER, RULE, Balrog, app_release, part
from tests.support.process import eventually

FAILURE = "{ scheduledChange(id: 1) { failure { code message } requiredSignoffs { role missing } } }"


AT_ONCE = {
    "when": None,
    "telemetry_product": "Lantern",
    "telemetry_channel": "release",
    "telemetry_uptake": 0,
}


def test_no_direct_path_changes_a_guarded_object(api, qa):
    served, part_of_bundle, spare = api.release("1.0"), api.release("2.0"), api.release("3.0")
    api.post(
        "releases",
        201,
        name="all",
        product="Lantern",
        blob={"name": "all", "schema_version": 4000, "blobs": [part_of_bundle]},
    )
    api.rule(mapping="all", fallbackMapping=served)
    free = api.rule(channel="beta")
    api.require()
    before = api.caller.query("{ auditLog { totalCount } }")
    build = {"product": "Lantern", "data": BUILD, "data_version": 1}

    refusals = [
        api.post("rules", 400, **RULE | {"channel": "rel*", "product": None}),
        api.post("rules/1", 400, data_version=1, channel="beta"),
        api.post(f"rules/{free}", 400, data_version=1, channel="release"),
        api.delete("rules/1", 400, data_version=1),
        api.post("rules/1/revisions", 400, change_id=api.get("rules/1/revisions")["rules"][0]["change_id"]),
        api.put(f"releases/{served}", 400, data_version=1, **app_release("1.0")),
        api.put(f"releases/{served}/read_only", 400, data_version=1, read_only=True),
        api.put(f"releases/{part_of_bundle}/builds/linux/fr", 400, **build),
        api.put(f"releases/{spare}/builds/linux/fr", 400, copyTo=[served], **build),
        api.post(
            "required_signoffs/product",
            400,
            product="Lantern",
            channel="release",
            role="qa",
            signoffs_required=2,
        ),
    ]

    assert [each for each in refusals if "signoff" not in each["exception"]] == []
    assert api.caller.query("{ auditLog { totalCount } }") == before


def test_a_change_waits_for_its_signoffs_and_an_edit_drops_them(api, qa):
    api.rule()
    api.require(2)
    path = qa[0].schedule("rules", rule_id=1, data_version=1, backgroundRate=5)
    assert part(api.change(path), "signoffs", "required_signoffs", "when") == (
        {"qa1": "qa"},
        {"qa": 2},
        LATER,
    )
    api.post(f"{path}/signoffs", 403, role="qa")
    qa[1].post(f"{path}/signoffs", role="qa")

    api.post(path, sc_data_version=1, backgroundRate=6)

    api.post(f"{path}/enact", 400)
    for signer in qa:
        signer.post(f"{path}/signoffs", role="qa")
    api.post(f"{path}/enact")
    api.post(f"{path}/enact", 400)
    assert part(api.get("rules/1"), "backgroundRate", "data_version") == (6, 2)
    history = api.get(f"{path}/revisions")["revisions"]
    assert [(*part(each, "backgroundRate", "complete"), len(each["signoffs"])) for each in history] == [
        (6, True, 2), (6, False, 2), (5, False, 2),
    ]  # fmt: skip


def test_a_signoff_counts_only_while_its_role_is_held(api, qa):
    api.rule()
    api.require()
    path = qa[0].schedule("rules", rule_id=1, data_version=1, priority=1)

    api.delete("users/qa1/roles/qa", data_version=1)

    assert "signoff" in api.post(f"{path}/enact", 400)["exception"]
    api.delete("users/qa2/roles/qa", 400, data_version=1)
    api.delete("users/qa2/permissions/rule", 400, data_version=1)


def test_a_direct_edit_is_carried_into_the_pending_change_or_refused(api):
    api.rule()
    path = api.schedule("rules", rule_id=1, data_version=1, backgroundRate=50)

    api.post("rules/1", 400, data_version=1, backgroundRate=70)
    api.delete("rules/1", 400, data_version=1)
    api.post("scheduled_changes/rules", 400, rule_id=1, data_version=1, when=LATER)
    api.post("rules/1", data_version=1, locale="de")

    assert part(api.change(path), "locale", "backgroundRate", "data_version", "sc_data_version") == (
        "de",
        50,
        2,
        2,
    )


@pytest.mark.parametrize(
    ("kind", "fields", "edit", "where"),
    [
        (
            "releases",
            {"name": "Lantern-2.0", "product": "Lantern", "data": rows.release()["blob"]},
            {"product": "Other"},
            "releases/Lantern-2.0",
        ),
        (
            "permissions",
            {"username": "bot", "permission": "rule"},
            {"options": {"products": ["A"]}},
            "users/bot/permissions/rule",
        ),
        (
            "emergency_shutoff",
            {"product": "Lantern", "channel": "release"},
            {"comment": "Why"},
            "emergency_shutoff/Lantern/release",
        ),
    ],
)
def test_each_kind_can_be_scheduled_edited_reverted_and_enacted(api, kind, fields, edit, where):
    path = api.schedule(kind, **fields)
    original = api.change(path)
    api.post(path, sc_data_version=1, **edit)
    assert part(api.change(path), *edit) == tuple(edit.values())
    api.post(f"{path}/revisions", change_id=api.get(f"{path}/revisions")["revisions"][-1]["change_id"])
    assert api.change(path) == original | {"sc_data_version": 3}
    api.get(path.replace(kind, "rules"), 404)

    api.post(f"{path}/enact")
    api.get(where)
    api.post(f"{api.schedule(kind, change_type='delete', data_version=1, **fields)}/enact")
    api.get(where, 404)


def test_permissions_can_be_guarded_by_product(api, qa):
    api.post("required_signoffs/permissions", 201, product="Lantern", role="qa", signoffs_required=1)

    api.put("users/bot/permissions/rule", 400)
    api.put("users/bot/permissions/rule", 201, options={"products": ["Other"]})
    api.put("users/bot/permissions/rule", 400, data_version=1, options={"products": ["Lantern"]})
    assert api.get("required_signoffs/permissions/revisions", product="Lantern", role="qa")["count"] == 1


def test_a_shutoff_starts_at_once_and_ends_only_with_signoffs(site, api, qa):
    api.rule(mapping=api.release())
    api.require()
    key = {"product": "Lantern", "channel": "release"}

    def is_served():
        return (
            "<update "
            in site.anonymous.get("/update/1/Lantern/1.0/1/linux/de/release-cck-acme/update.xml").text
        )

    assert is_served()
    api.post("emergency_shutoff", 201, **key)
    assert not is_served()
    api.delete("emergency_shutoff/Lantern/release", 400, data_version=1)
    path = api.schedule("emergency_shutoff", change_type="delete", data_version=1, **key)
    qa[0].post(f"{path}/signoffs", role="qa")
    api.post(f"{path}/enact")
    assert is_served()


def test_the_agent_says_why_it_waits_and_then_enacts(api, admin, qa):
    api.rule()
    api.require()
    change = "{asSoonAsSigned: true, baseDataVersion: 1, rule: {id: 1, backgroundRate: 5}}"
    admin.query(
        f"mutation {{ scheduledChangeCreate(type: UPDATE, input: {change}) {{ errors {{ code }} }} }}"
    )
    path = "scheduled_changes/rules/1"

    eventually(lambda: admin.query(FAILURE)["failure"])
    assert admin.query(FAILURE) == {
        "failure": {"code": "SIGNOFF_REQUIRED", "message": "This change lacks signoffs: 1 of qa."},
        "requiredSignoffs": [{"role": "qa", "missing": 1}],
    }
    qa[0].post(f"{path}/signoffs", role="qa")

    eventually(lambda: api.change(path)["complete"])
    assert admin.query(FAILURE) == {"failure": None, "requiredSignoffs": []}
    assert admin.column('{ auditLog(filter: {changedBy: ["QA1"]}) { nodes { kind } } }') == ["SIGNOFF"]


def test_a_scheduler_who_lost_the_permission_changes_nothing(site, api, admin):
    Balrog(site.user("bot", "rule")).schedule("rules", **AT_ONCE | {"telemetry_uptake": 1}, **RULE)
    site.command("user", "revoke", "bot", "rule")
    site.load("adu", [rows.users("2024-03-10", 1)])

    assert eventually(lambda: admin.query(FAILURE)["failure"])["code"] == "FORBIDDEN"
    assert api.get("rules")["count"] == 0


def test_telemetry_counts_a_channels_users_on_its_latest_day(site, api):
    site.load("adu", [rows.users("2024-03-09", 900, "3.0b1"), rows.users("2024-03-10", 60, "3.0b1"),
                      rows.users("2024-03-10", 40, "3.0b2"), rows.users("2024-03-10", 900)])  # fmt: skip
    condition = {"when": None, "telemetry_product": "Lantern", "telemetry_channel": "beta"}
    too_many, enough = (api.schedule("rules", telemetry_uptake=n, **condition, **RULE) for n in (101, 100))

    eventually(lambda: api.change(enough)["complete"])
    assert not api.change(too_many)["complete"]


def test_racing_processes_let_one_writer_win_and_enact_once(site, api, admin, processes):
    servers = [processes.serve(SHIPGRAPH_DATABASE_URL=site.url) for _ in range(2)]
    api.rule()

    def write(number):
        sent = {
            "json": {"data_version": 1, "priority": number},
            "headers": {"Authorization": f"Bearer {admin.key}"},
        }
        return servers[number % 2].http.post("/rules/1", **sent).status_code

    with ThreadPoolExecutor(20) as pool:
        statuses = list(pool.map(write, range(20)))
    assert sorted(statuses) == [200] + [400] * 19
    assert api.get("rules/1")["priority"] == statuses.index(200)

    for _ in range(10):
        api.schedule("rules", **AT_ONCE, **RULE)
    eventually(lambda: api.get("scheduled_changes/rules")["count"] == 0)
    assert api.get("rules")["count"] == 11
