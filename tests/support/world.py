"""One of everything, with a canary in each place that is not public."""

import base64

from tests.support import rollout, rows
from tests.support.balrog import BUILD, RULE, Balrog, app_release
from tests.support.process import eventually

PERSONAL = "canary-personal"
RESTRICTED = "canary-restricted"
SIGNED_IN = "canary-signed-in"


def populate(site):
    """Gives the admin, and the uuid of a submitted crash."""
    admin = site.user("admin", "admin", roles=["qa"])
    api = Balrog(admin)
    rollout.start(site)
    site.load("releases", [app_release("3.0")])
    site.load("rules", [rows.rule(2, channel="beta", comment=SIGNED_IN)])
    site.load("versions", [rows.version("2.0")])
    mail, url = f"{PERSONAL}@example.org", f"https://example.org/{PERSONAL}"
    hang = {"hangid": "h", "signature": "hang | Boom", "email": mail, "url": url, "user_comments": PERSONAL}
    site.load(
        "crashes", [rows.crash(1, date_processed=rollout.day(), email=mail, url=url, user_comments=PERSONAL)]
    )
    site.load(
        "crashes",
        [
            rows.crash(n, date_processed=rollout.day(), process_type=p, **hang)
            for n, p in ((2, ""), (3, "plugin"))
        ],
    )
    private = dict.fromkeys(("channel", "country", "manufacturer", "device", "anything"), PERSONAL)
    site.load("feedback", [rows.feedback(created=rollout.day(), email=mail, url=url, **private)])

    comments = [
        {"id": n, "text": text, "time": "2024-03-01", "is_private": n == 2}
        for n, text in ((1, "Hi"), (2, RESTRICTED))
    ]
    public = {
        "creator": f"triage@{SIGNED_IN}.example.org",
        "comments": comments,
        "depends_on": [2],
        "version": "2.0",
    }
    hidden = {
        "groups": ["security"],
        "summary": RESTRICTED,
        "alias": RESTRICTED,
        "version": "2.0",
        "dupe_of": 1,
    }
    signatures = f"[@ Boom] [@ {RESTRICTED}]"
    site.load(
        "bugs",
        [
            rows.bug(1, cf_crash_signature="[@ Boom]", **public),
            rows.bug(2, cf_crash_signature=signatures, **hidden),
        ],
    )
    for text, is_private in (("Hi", False), (RESTRICTED, True)):
        file = {
            "data": base64.b64encode(text.encode()).decode(),
            "file_name": text,
            "summary": text,
            "content_type": "text/plain",
        }
        assert admin.post("/rest/bug/1/attachment", json=file | {"is_private": is_private}).status_code == 201

    sent = {"ProductName": "Lantern", "Version": "2.0", "Email": mail, "Unknown": PERSONAL}
    uuid = site.anonymous.post(
        "/submit", data=sent, files={"upload_file_minidump": PERSONAL.encode()}
    ).text.strip()[11:]
    eventually(lambda: site.anonymous.get(f"/bpapi/crash/processed/by/uuid/{uuid}").status_code == 200)
    days = {"start_date": rollout.day(), "end_date": rollout.day()}
    campaign = {
        "product": "Lantern",
        "versions": "2.0",
        "signature": "Boom",
        "author": "a",
        "subject": PERSONAL,
        "body": "b",
    }
    assert admin.post("/bpapi/emailcampaigns/create", data=campaign | days).status_code == 200

    api.schedule("rules", **RULE | {"channel": "nightly"})
    admin.query("mutation { rolloutGuardCreate(ruleId: 1) { errors { code } } }")
    api.post("emergency_shutoff", 201, product="Lantern", channel="old")
    api.put("users/bot/permissions/rule", 201)
    api.put("users/bot/roles/qa", 201)
    api.put("releases/Lantern-3.0/builds/linux/fr", 201, product="Lantern", data=BUILD, data_version=1)
    return admin, uuid
