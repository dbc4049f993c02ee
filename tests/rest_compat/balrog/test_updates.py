import xml.etree.ElementTree as ET

import pytest

from tests.support import rows
from tests.support.balrog import BUILD, PATCH, RULE, app_release
from tests.support.process import eventually
from tests.support.site import recorded_sql

CHECK = """query ($change: ID) {
    updateCheck(
        client: {
            product: "Lantern", version: "1.0", buildId: "1", buildTarget: "linux", locale: "de", channel: "release"
        }
        asIfEnacted: $change
    ) { outcome update { displayVersion } verdicts { ruleId won failedField } }
}"""


def ask(
    site,
    version="1.0",
    build="1",
    target="linux",
    locale="de",
    channel="release",
    tail="",
    number=1,
    query="",
):
    reply = site.anonymous.get(
        f"/update/{number}/Lantern/{version}/{build}/{target}/{locale}/{channel}/{tail}update.xml{query}"
    )
    assert (reply.status_code, reply.headers["Content-Type"]) == (200, "text/xml; charset=utf-8")
    return ET.fromstring(reply.text)


def offered(site, **client):
    return next((update.get("appVersion") for update in ask(site, **client)), None)


def serve(site, *releases, **rule):
    site.load("releases", list(releases))
    site.load("rules", [rows.rule(1, mapping=releases[0]["name"], **rule)])


def other_blob(name, schema_version, **keys):
    return {
        "name": name,
        "product": "Lantern",
        "blob": {"name": name, "schema_version": schema_version, **keys},
    }


def test_the_whole_answer(site):
    partial = {"from": "Lantern-1.0", "filesize": "3", "hashValue": "cd"}
    platform = {
        "OS_BOUNCER": "lin",
        "locales": {"de": {"buildID": 9, "completes": [PATCH], "partials": [partial]}},
    }
    urls = {"*": {"partials": {"Lantern-1.0": "http://download.mozilla.org/?os=%OS_BOUNCER%&l=%locale%"}}}
    more = {"fileUrls": urls, "detailsUrl": 'https://example.org/%LOCALE%?"<', "showPrompt": False}
    serve(site, app_release("2.0", platforms={"linux": platform}, **more), app_release("1.0"))

    reply = site.anonymous.get(
        f"/update/1/Lantern/1.0esrpre/{BUILD['buildID']}/linux/x86 de/release/update.xml?force=1?avast=1"
    )

    assert (reply.headers["Rule-ID"], reply.headers["Rule-Data-Version"]) == ("1", "1")
    assert reply.text.splitlines()[2:5] == [
        '    <update type="minor" displayVersion="2.0" appVersion="2.0" buildID="9" '
        'detailsURL="https://example.org/de?&quot;&lt;" showPrompt="false">',
        '        <patch type="complete" URL="https://example.org/a.mar" hashFunction="sha512" '
        'hashValue="ab" size="9"/>',
        '        <patch type="partial" URL="http://download.mozilla.org/?os=lin&amp;l=de&amp;force=1" '
        'hashFunction="sha512" hashValue="cd" size="3"/>',
    ]
    assert [patch.get("type") for patch in ask(site)[0]] == ["complete"]


@pytest.mark.parametrize(
    ("condition", "matching", "other"),
    [
        ({"version": "<3.0"}, {"version": "3.0a1"}, {"version": "3.0.0"}),
        ({"version": "1.5,2.0.4"}, {"version": "2.0.0.4"}, {"version": "2.0"}),
        ({"buildID": ">=20"}, {"build": "3"}, {"build": "19999"}),
        ({"channel": "r*e*e"}, {"channel": "release-cck-acme"}, {"channel": "re"}),
        ({"locale": "fr,de"}, {"locale": "de"}, {"locale": "d"}),
        (
            {"osVersion": "XP,Linux && GTK 3"},
            {"number": 2, "tail": "Linux%2520(GTK%25203)/"},
            {"number": 2, "tail": "Linux/"},
        ),
        (
            {"systemCapabilities": "SSE,MMX"},
            {"number": 6, "tail": "os/MEM:1,SSE/d/1/"},
            {"number": 6, "tail": "os/SSE2/d/1/"},
        ),
        ({"distribution": "acme"}, {"number": 5, "tail": "os/acme/1/imei/"}, {}),
        (
            {"whitelist": "testers"},
            {"number": 5, "tail": "os/d/1/111/"},
            {"number": 5, "tail": "os/d/1/222/"},
        ),
    ],
)
def test_conditions(site, condition, matching, other):
    serve(site, app_release("9.0"), other_blob("testers", 3000, whitelist=[{"imei": "111"}]), **condition)

    assert (offered(site, **matching), offered(site, **other)) == ("9.0", None)


def test_the_rate_decides_between_release_and_fallback(site):
    serve(site, app_release("3.0"), app_release("2.0"), backgroundRate=0, fallbackMapping="Lantern-2.0")

    assert [offered(site), offered(site, query="?force=1"), offered(site, version="2.0", build="3")] == [
        "2.0",
        "3.0",
        None,
    ]


def test_old_clients_are_told_their_own_version(site):
    keys = {"hashFunction": "sha1", "appv": "Nine", "extv": "9.0", "oldVersionSpecialCases": True}
    serve(site, other_blob("old", 1, platforms={"linux": {"locales": {"de": {}}}}, **keys))

    told = [ask(site, version=version)[0].attrib for version in ("3.0.1", "3.5.2", "3.6.3", "4.0")]
    assert [(each["version"], each.get("extensionVersion")) for each in told] == [
        ("3.0.1", None), ("Nine", None), ("Nine", "3.6.3"), ("Nine", "9.0"),
    ]  # fmt: skip


def test_a_clients_text_stays_text_in_a_desupport_notice(site):
    serve(site, other_blob("end", 50, displayVersion="9", detailsUrl="https://example.org/%OS%/%LOCALE%"))

    assert (
        ask(site, target="Darwin_x86", locale="%22%3E%3Cx%00")[0].get("detailsURL")
        == 'https://example.org/Darwin/"><x\ufffd'
    )


def test_a_superblob_joins_its_add_ons(site):
    def addons(name, platform):
        file = {"fileUrl": f"https://example.org/{name}", "filesize": 4, "hashValue": "aa"}
        return other_blob(
            name, 5000, hashFunction="sha512", addons={name: {"version": "1", "platforms": {platform: file}}}
        )

    parts = [addons("reader", "linux"), addons("clock", "default"), addons("dock", "mac")]
    serve(site, other_blob("all", 4000, revision=6, blobs=[part["name"] for part in parts]), *parts)

    [bundle] = ask(site)
    assert (bundle.attrib, [addon.get("id") for addon in bundle]) == ({"revision": "6"}, ["reader", "clock"])


def test_a_bad_version_is_a_400_and_any_other_path_is_nothing(shared_site):
    assert shared_site.anonymous.get("/update/1/Lantern/x/1/linux/de/release/update.xml").status_code == 400
    assert shared_site.anonymous.get("/update/7/x").text == '<?xml version="1.0"?>\n<updates>\n</updates>'


def test_a_warm_check_reads_no_rule_or_blob_yet_sees_every_write(site, api):
    api.rule(mapping=api.release("2.0"))
    assert offered(site) == "2.0"
    with recorded_sql() as statements:
        assert offered(site) == "2.0"
    assert [each for each in statements if "FROM rules" in each or "FROM releases" in each] == []

    api.post("releases/Lantern-2.0", data_version=1, product="Lantern", data={"appVersion": "2.1"})
    assert offered(site) == "2.1"

    site.load("releases", [app_release("2.0", appVersion="2.2")])  # as another process would
    eventually(lambda: offered(site) == "2.2")


def test_a_check_explains_itself_and_previews_a_change(site, api, admin):
    api.rule(priority=30, locale="fr")
    api.rule(priority=20, mapping=api.release("2.0"))
    api.rule(priority=10)
    api.rule(product="Other")
    api.schedule("rules", **RULE | {"priority": 99, "mapping": api.release("3.0")})

    assert admin.query(CHECK) == {
        "outcome": "OFFERED",
        "update": {"displayVersion": "2.0"},
        "verdicts": [
            {"ruleId": "1", "won": False, "failedField": "locale"},
            {"ruleId": "2", "won": True, "failedField": None},
            {"ruleId": "3", "won": False, "failedField": None},
        ],
    }
    assert admin.query(CHECK, change=1)["update"] == {"displayVersion": "3.0"}
    assert offered(site) == "2.0"
    assert site.anonymous.failure(CHECK) == {"code": "UNAUTHENTICATED"}
