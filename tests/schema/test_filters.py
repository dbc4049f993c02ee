import pytest

from tests.support import rows

KEYS = {
    "crashes": "uuid",
    "bugs": "id",
    "rules": "id",
    "releases": "name",
    "versions": "name",
    "products": "name",
    "users": "login",
}


@pytest.fixture(scope="module")
def admin(shared_site):
    load = shared_site.load
    load("versions", [rows.version("2.0", start_date="2024-03-01", end_date="2024-03-31", is_featured=True)])
    load("builds", [rows.build("3.0", "20240401000000", "beta", beta_number=2)])
    load(
        "crashes",
        [
            rows.crash(1, signature="100%_done", uptime=5, os_name="Linux", hangid="h"),
            rows.crash(2, signature=None, uptime=60, product="Other", process_type="plugin"),
            rows.crash(
                3, version="3.0", release_channel="beta", build="20240401000000", date_processed="2024-04-02"
            ),
        ],
    )
    load(
        "bugs",
        [
            rows.bug(1, keywords=["crash"]),
            rows.bug(2, status="RESOLVED", resolution="FIXED", product="Site", version="2.0"),
        ],
    )
    load(
        "releases",
        [rows.release("2.0"), rows.release("3.0", displayVersion="3.0 Beta 2") | {"read_only": True}],
    )
    load(
        "rules",
        [
            rows.rule(1, mapping="Lantern-2.0"),
            rows.rule(2, channel="rel*", backgroundRate=25),
            rows.rule(3, channel="beta"),
        ],
    )
    shared_site.user("qa-bot", "rule", roles=["qa"])
    return shared_site.user("admin", "admin")


@pytest.mark.parametrize(
    ("name", "filter", "expected"),
    [
        ("crashes", 'products: ["other"]', ["crash-2"]),
        ("crashes", 'versions: ["3.0b2"]', ["crash-3"]),
        ("crashes", 'signature: {contains: "%_"}', ["crash-1"]),
        ("crashes", 'signature: {startsWith: "B"}', ["crash-3"]),
        ("crashes", "signature: {isNull: true}", ["crash-2"]),
        ("crashes", 'signature: {not: {in: ["Boom"]}}', ["crash-2", "crash-1"]),
        ("crashes", 'osName: {not: {equals: "Linux"}}, processType: {isNull: true}', ["crash-3"]),
        ("crashes", "uptime: {gte: 5, lt: 60}", ["crash-1"]),
        ("crashes", 'dateProcessed: {gt: "2024-03-10T13:00:00+01:00"}', ["crash-3"]),
        ("crashes", "isHang: true", ["crash-1"]),
        ("bugs", "isOpen: true", ["1"]),
        ("bugs", 'resolutions: ["fixed"], components: ["general"]', ["2"]),
        ("bugs", 'keywords: ["crash", "hang"]', ["1"]),
        ("bugs", 'ids: [2, "x"], summary: {contains: "Bug"}', ["2"]),
        ("rules", 'product: "Lantern", channel: "release"', ["1"]),
        ("rules", 'servesChannel: "release-cck-partner"', ["1", "2"]),
        ("rules", "backgroundRate: {lt: 100}", ["2"]),
        ("rules", 'release: "Lantern-2.0"', ["1"]),
        ("releases", 'version: "3.0b2"', ["Lantern-3.0"]),
        ("releases", 'namePrefix: "Lantern", readOnly: false', ["Lantern-2.0"]),
        ("versions", 'activeOn: "2024-03-31", isFeatured: true', ["2.0"]),
        ("versions", "buildTypes: [BETA]", ["3.0b2"]),
        ("products", "inCrashReports: false", ["Site"]),
        ("users", 'role: "qa", text: "BOT"', ["qa-bot"]),
    ],
)
def test_a_filter_keeps_what_matches(admin, name, filter, expected):
    assert admin.column(f"{{ {name}(filter: {{{filter}}}) {{ nodes {{ {KEYS[name]} }} }} }}") == expected


def test_a_nul_in_a_filter_is_refused_under_its_field(admin):
    query = '{ crashes(filter: {osName: {contains: "\\u0000"}}) { totalCount } }'

    assert admin.failure(query) == {"code": "INVALID", "field": "osName"}


def test_a_beta_crash_leads_to_its_beta_and_that_to_its_release(admin):
    assert admin.query('{ crash(uuid: "crash-3") { versionName version { name releases { name } } } }') == {
        "versionName": "3.0",
        "version": {"name": "3.0b2", "releases": [{"name": "Lantern-3.0"}]},
    }
