from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import rows

ODD = "Vec::operator+ | /usr/lib/a b.so 100%"
MARCH = "products/lantern/from/2024-03-01/to/2024-04-01"
PLUGIN = {
    "process_type": "plugin",
    "pluginName": "Player",
    "pluginFilename": "play.dll",
    "pluginVersion": "3",
}


def crash(number, day, signature, **fields):
    usual = {"os_name": "Windows NT", "build": "20240301000000", "uptime": 600}
    return rows.crash(
        number, date_processed=f"2024-03-{day:02}T12:00:{number:02}Z", signature=signature, **usual | fields
    )


@pytest.fixture(scope="module")
def admin(shared_site):
    shared_site.load(
        "versions",
        [rows.version("2.0", branch="main", is_featured=True, throttle=10), rows.version("10.0a1")],
    )
    shared_site.load("builds", [rows.build("3.0", "20240305000000", "beta", beta_number=1)])
    shared_site.load(
        "crashes",
        [
            crash(1, 2, "Old"),
            crash(
                2, 9, "Boom", uptime=5, email="z@example.org", url="https://example.org/a", user_comments="Oh"
            ),
            crash(
                3, 10, "Boom", os_name="Mac OS X", email="a@example.org", user_comments="No", addons=["x:1"]
            ),
            crash(4, 10, "Old", reason="SIGSEGV", dump="0 deep::frame"),
            crash(5, 10, "hang | Wait", hangid="h"),
            crash(6, 10, "play.dll", hangid="h", flash_version="11", **PLUGIN),
            crash(7, 10, ODD, version="3.0", release_channel="beta", build="20240305000000"),
            crash(8, 10, "Boom", version="10.0a1", build="20240308000000"),
        ],
    )
    shared_site.load(
        "adu",
        [
            rows.users("2024-03-10", 70, platform="Windows NT"),
            rows.users("2024-03-10", 30, platform="Windows"),
        ],
    )
    shared_site.load("bug-signatures", [{"bug_id": 7, "signature": text} for text in ("Boom", "Old")])
    shared_site.load("bugs", [rows.bug(8, groups=["security"], cf_crash_signature="[@ Boom] [@ Secret]")])
    return shared_site.user("admin", "admin")


def get(caller, path):
    reply = caller.get(f"/bpapi/{path}")
    assert reply.status_code == 200, reply.text
    return reply.json()


def numbers(body):
    return [int(hit["uuid"].removeprefix("crash-")) for hit in body["hits"]]


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ("for/Bo+Ol/versions/Lantern:2.0", [4, 3, 2, 1]),
        ("for/hang+|/search_mode/contains/report_type/hang", [5]),
        ("for/deep/in/dump", [4]),
        ("version/3.0b1", [7]),
        ("branches/main/os/mac%2Blinux", [3]),
        ("os/Mac%20OS", [3]),
        ("crash_reason/SIGSEGV", [4]),
        ("build_from/20240301000000/build_to/20240308000000", [7]),
        ("report_process/plugin/plugin_in/filename/plugin_terms/play", [6]),
        ("from/2024-03-10T13:00:03+01:00/to/2024-03-10+12:00:04", [4, 3]),
        ("result_number/2/result_offset/3/os//unknown/x", [5, 4]),
        ("result_offset/99", []),
        *(
            (f"signature/{each}", [7])
            for each in (quote(ODD, safe=""), quote(ODD, safe="").replace("%2F", "%252F").replace("%20", "+"))
        ),
    ],
)
def test_the_shared_filters(admin, parameters, expected):
    assert numbers(get(admin, f"search/crashes/{MARCH}/{parameters}/")) == expected


def test_a_signature_hit_has_its_counters_and_its_newest_crash(admin):
    body = get(admin, f"search/signatures/{MARCH}/result_number/1")

    keys = ("signature", "count", "is_windows", "is_mac", "numhang", "uuid", "date_processed")
    assert (body["total"], [body["hits"][0][key] for key in keys]) == (
        5,
        ["Boom", 3, 2, 1, 0, "crash-8", "2024-03-10 12:00:08"],
    )


def test_top_crashers_end_with_the_last_crash_and_compare_with_the_week_before(admin):
    body = get(admin, "crashes/signatures/product/Lantern/version/2.0/limit/2")

    assert (body["start_date"], body["end_date"], body["totalPercentage"]) == (
        "2024-03-04",
        "2024-03-11",
        pytest.approx(0.6),
    )
    assert body["crashes"][0] == {
        "signature": "Boom", "count": 2, "win_count": 1, "mac_count": 1, "linux_count": 0, "hang_count": 0,
        "plugin_count": 0, "content_count": 0, "percentOfTotal": 0.4, "startup_percent": 0.5, "currentRank": 0,
        "previousRank": "null", "previousPercentOfTotal": "null", "changeInRank": "new",
        "changeInPercentOfTotal": "new", "first_report": "2024-03-09", "first_report_exact": "2024-03-09 12:00:02",
        "versions": "2.0, 10.0a1", "versions_count": 2,
    }  # fmt: skip
    assert [body["crashes"][1][key] for key in ("signature", "previousRank", "changeInRank")] == [
        "Old",
        0,
        -1,
    ]


def test_counts_by_day(admin):
    days = "os/Windows/start/2024-03-10/end/2024-03-10"
    history = get(
        admin, "topcrash/sig/trend/history/p/Lantern/v/2.0/sig/Old/end/2024-03-11/duration/240/steps/1"
    )
    [trend] = get(
        admin, "crashtrends/product/Lantern/version/10.0a1/start_date/2024-03-10/end_date/2024-03-10"
    )

    assert get(admin, f"adu/byday/p/Lantern/v/2.0/rt/any/{days}")["versions"][0]["statistics"] == [
        {"date": "2024-03-10", "os": "Win", "crashes": 2, "users": 100}
    ]
    assert get(admin, f"adu/byday/details/p/Lantern/v/2.0/rt/crash;hang_unique/{days}")["versions"][0][
        "statistics"
    ] == [{"date": "2024-03-10", "os": "Win", "crash": 1, "hang_unique": 1, "users": 100}]
    assert [tuple(day.values()) for day in history["signatureHistory"]] == [
        ("2024-03-10", 1, 0.5),
        ("2024-03-02", 1, 0.5),
    ]
    assert (trend["build_date"], trend["days_out"], trend["report_count"]) == ("2024-03-08", 2, 1)


def test_the_two_reports_of_a_hang_find_each_other(admin):
    report = get(admin, "reports/hang/p/Lantern/v/2.0/end/2024-03-10/duration/0/listsize/5/page/1")

    assert numbers(get(admin, "crashes/paireduuid/uuid/crash-6")) == [5]
    assert [(row["uuid"], row["plugin_signature"], row["flash_version"]) for row in report["hangReport"]] == [
        ("crash-5", "play.dll", "11")
    ]


def test_personal_data_shapes_nothing_for_the_signed_out(admin, shared_site):
    comments, urls = (
        f"crashes/comments/signature/Boom/{MARCH}",
        "signatureurls/signature/Boom/start_date/2024-03-01/end_date/2024-04-01/products/ALL/versions/ALL",
    )

    assert (numbers(get(admin, comments)), numbers(get(shared_site.anonymous, comments))) == ([3, 2], [2, 3])
    assert get(admin, urls)["hits"] == [{"url": "https://example.org/a", "crash_count": 1}]
    assert shared_site.anonymous.get(f"/bpapi/{urls}").status_code == 401
    assert set(get(admin, "crash/meta/by/uuid/crash-2")) - set(
        get(shared_site.anonymous, "crash/meta/by/uuid/crash-2")
    ) == {"Email", "URL", "Comments"}


def test_bugs_bring_their_other_signatures_unless_hidden(admin, shared_site):
    reply = shared_site.anonymous.post(
        "/bpapi/bugs/",
        content="signatures=Boom+Unheard",
        headers={"Content-Type": "application/x-www-form-urlencoded"},
    )

    assert reply.json()["hits"] == [{"id": "7", "signature": "Boom"}, {"id": "7", "signature": "Old"}]
    assert admin.post("/bpapi/bugs/", data={"signatures": "Boom"}).json()["total"] == 4


def test_versions_are_listed_in_their_order(admin):
    assert [(v["version"], v["release"], v["throttle"]) for v in get(admin, "current/versions")["currentversions"]] == [
        ("10.0a1", "Nightly", "100.00"), ("3.0b1", "Beta", "100.00"), ("2.0", "Release", "10.00"),
    ]  # fmt: skip
    info = get(admin, "util/versions_info/versions/Lantern:3.0b1+Lantern:9")
    assert [(key, each["major_version"], each["build_id"]) for key, each in info.items()] == [
        ("Lantern:3.0b1", "3.0", [20240305000000])
    ]


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("search/signatures/from/2024-02-30", "from"),
        ("search/signatures/result_offset/-1", "result_offset"),
        ("search/signatures/for/%00", "for"),
        ("search/signatures/for/%FF", "for"),
        ("search/signatures/in/email", "in"),
        ("search/other", "data_type"),
        ("search/crashes/force_api_impl/abacus", "force_api_impl"),
        ("crashes/signatures/product/Lantern/version/2.0/duration/2000000000", "duration"),
        ("report/list/products/Lantern", "signature"),
    ],
)
def test_a_malformed_parameter_is_named(admin, path, name):
    reply = admin.get(f"/bpapi/{path}")

    assert reply.status_code == 400
    assert reply.json()["message"].startswith(f"The parameter {name} ")


SERVICES = """search/signatures crashes/signatures crashtrends adu/byday reports/hang topcrash/sig/trend/history
    products products/builds util/versions_info extensions emailcampaigns/volume"""
VALID = (
    "p/Lantern/v/2.0/product/Lantern/version/2.0/sig/Old/uuid/crash-3/duration/24/listsize/1/page/1/"
    + "/".join(f"{key}/2024-03-10" for key in ("start", "end", "start_date", "end_date", "date"))
)
KEYS = [
    *VALID.split("/")[::2],
    "from",
    "to",
    "versions",
    "os",
    "limit",
    "build_from",
    "from_date",
    "result_offset",
    "for",
]
VALUES = [
    "0",
    "2147483647",
    "9" * 30,
    "0001-01-01",
    "0002-01-01",
    "9999-12-31T23:59:59",
    "9999-12-31",
    ":",
    "+",
    "%25",
    "%ED%A0%80",
    "a:b:c",
    ";",
]


@given(
    st.sampled_from(SERVICES.split()),
    st.lists(st.tuples(st.sampled_from(KEYS), st.sampled_from(VALUES)), min_size=1, max_size=3),
)
def test_no_path_is_a_server_error(admin, service, pairs):
    assert admin.get(f"/bpapi/{service}/{VALID}/{'/'.join(map('/'.join, pairs))}").status_code in (200, 400)


def test_a_build_is_added_once_and_versions_are_featured_with_permission(site):
    site.load("products", [{"product_name": "Lantern"}])
    manager, other = (
        site.user("manager", "product --product Lantern"),
        site.user("other", "product --product Other"),
    )
    build = {
        "version": "4.0b2",
        "platform": "linux",
        "build_id": "20240401000000",
        "build_type": "Beta",
        "beta_number": "2",
    }

    def post(caller, **changes):
        return caller.post(
            "/bpapi/products/builds/product/Lantern/", data=build | changes, follow_redirects=False
        )

    assert [post(other).status_code, post(manager, build_id="20040101000000").status_code] == [403, 400]
    assert post(manager).headers["Location"] == "/bpapi/products/builds/product/Lantern/version/4.0/"
    assert post(manager).status_code == 409
    assert (
        manager.put("/bpapi/releases/featured/", data={"Lantern": "4.0b2,9.9", "Unknown": "1"}).json() is True
    )
    assert get(other, "releases/featured") == {"hits": {"Lantern": ["4.0b2"]}, "total": 1}
