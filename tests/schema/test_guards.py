import base64
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support import rollout
from tests.support.balrog import Balrog, part
from tests.support.process import eventually

CREATE = """mutation ($input: RolloutGuardInput) {
    rolloutGuardCreate(ruleId: 1, input: $input) { guard { id state } errors { code field } }
}"""


@pytest.fixture
def api(site, admin):
    rollout.start(site)
    return Balrog(admin)


def states(admin):
    return [guard["state"] for guard in admin.query("{ rule(id: 1) { guards { state } } }")["guards"]]


def test_a_guard_trips_once_keeps_its_evidence_and_holds_the_ramp_up(site, admin, api, processes):
    processes.serve(SHIPGRAPH_DATABASE_URL=site.url)  # a second agent
    assert admin.query(CREATE)["guard"] == {"id": "1", "state": "WATCHING"}
    admin.query(CREATE, input={"maxCrashRatio": 10})
    ramp_up = api.schedule("rules", rule_id=1, data_version=1, backgroundRate=50)
    api.post("rules/1", data_version=1, comment="An ordinary edit")

    rollout.crash(site, 100, 75)

    eventually(lambda: states(admin) == ["TRIPPED", "WATCHING"])
    rule = admin.query(
        "{ rule(id: 1) { backgroundRate dataVersion comment revisions(first: 1) { nodes { guard { evidence "
        "{ crashes baselineUserDays crashRatio } } } } } }"
    )
    assert part(rule, "backgroundRate", "dataVersion", "comment") == (0, 3, "An ordinary edit")
    assert rule["revisions"]["nodes"][0]["guard"]["evidence"] == {
        "crashes": 100,
        "baselineUserDays": 3000,
        "crashRatio": 4,
    }
    assert (
        'appVersion="1.0"' in site.anonymous.get("/update/1/Lantern/0.9/1/linux/de/release/update.xml").text
    )
    assert "held" in api.post(f"{ramp_up}/enact", 400)["exception"]

    admin.query("mutation { scheduledChangeRelease(id: 3) { errors { code } } }")
    api.post(f"{ramp_up}/enact")
    assert api.get("rules/1")["backgroundRate"] == 50


def test_a_guard_acts_only_with_the_signoffs_given_in_advance(site, admin, api):
    signer = Balrog(site.user("qa1", "rule", roles=["qa"]))
    api.require()
    rollout.crash(site, 100, 75)

    assert admin.query(CREATE)["guard"]["state"] == "PENDING_SIGNOFF"
    failure = eventually(lambda: admin.query("{ rolloutGuard(id: 1) { failure { code } } }")["failure"])
    assert (failure["code"], api.get("rules/1")["backgroundRate"]) == ("SIGNOFF_REQUIRED", 25)
    assert admin.query("mutation { rolloutHalt(ruleId: 1) { errors { code } } }")["errors"] == [
        {"code": "SIGNOFF_REQUIRED"}
    ]
    signer.post("scheduled_changes/rules/1/signoffs", role="qa")

    eventually(lambda: states(admin) == ["TRIPPED"])


def test_a_pending_change_of_something_else_does_not_undo_a_halt(admin, api):
    path = api.schedule("rules", rule_id=1, data_version=1, locale="de")

    admin.query("mutation { rolloutHalt(ruleId: 1) { errors { code } } }")

    api.post(f"{path}/enact")
    assert part(api.get("rules/1"), "backgroundRate", "locale") == (0, "de")


def test_a_guard_is_cancelled_by_hand_or_with_its_rule(admin, api):
    admin.query(CREATE)
    admin.query(CREATE)

    admin.query("mutation { rolloutGuardCancel(id: 1) { errors { code } } }")
    assert states(admin) == ["CANCELLED", "WATCHING"]
    api.post("scheduled_changes/rules/2/enact", 400)
    api.delete("rules/1", data_version=1)

    assert admin.query("{ rolloutGuard(id: 2) { state rule { id } } }") == {
        "state": "CANCELLED",
        "rule": None,
    }


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"baseline": "None"}, "baseline"),
        ({"baseline": "Lantern-2.0"}, "baseline"),
        ({"maxCrashRatio": 0.5}, "maxCrashRatio"),
        ({"days": 0}, "days"),
    ],
)
def test_a_guard_that_could_not_work_is_refused(site, admin, api, given, field):
    assert admin.query(CREATE, input=given) == {
        "guard": None,
        "errors": [{"code": "INVALID", "field": field}],
    }
    assert site.user("stranger").query(CREATE)["errors"] == [{"code": "FORBIDDEN", "field": None}]
    assert states(admin) == []


def test_the_webhook_is_signed_and_retried(site, admin, api, monkeypatch):
    calls = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(500 if len(calls) == 1 else 204)
            self.end_headers()

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Hook) as hook:
        threading.Thread(target=hook.serve_forever, daemon=True).start()
        site.restart(webhook_url=f"http://127.0.0.1:{hook.server_port}/", webhook_secret="hush")
        rollout.crash(site, 100, 75)
        admin.query(CREATE)
        eventually(lambda: len(calls) == 2)
        hook.shutdown()

    headers, body = calls[1]
    signed = f"{headers['Webhook-Id']}.{headers['Webhook-Timestamp']}.".encode() + body
    assert (
        headers["Webhook-Signature"]
        == "v1," + base64.b64encode(hmac.digest(b"hush", signed, "sha256")).decode()
    )
    assert (calls[0][0]["Webhook-Id"], calls[0][1]) == (headers["Webhook-Id"], body)
    assert part(json.loads(body)["data"], "rule_id", "release_name", "crash_ratio") == (1, "Lantern-2.0", 4)
