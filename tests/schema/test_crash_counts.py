from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import rows
from tests.support.site import recorded_sql

GROUPS = """query ($filter: CrashFilter) {
    crashGroups(by: [DAY, SIGNATURE, VERSION, OS_FAMILY], filter: $filter) {
        nodes { values count startupCount hangCount }
    }
}"""
# Each is answered from other counts.
COARSER = [
    f"query ($filter: CrashFilter) {{ {root} }}"
    for root in (
        "crashHistogram(interval: DAY, filter: $filter) { start count share }",
        "crashFacets(field: SIGNATURE, subfield: BUILD_ID, first: 2, filter: $filter) { value count facets { count } }",
        """crashGroups(by: [SIGNATURE], first: 2, offset: 1, filter: $filter) {
            totalCount nodes { values rank count share linuxCount startupCount hangCount }
        }""",
    )
]
CRASHES = st.builds(
    rows.crash,
    st.integers(0, 15),
    date_processed=st.sampled_from(
        ["2024-02-29T23:59:59Z", "2024-03-01T00:00:00Z", "2023-12-31T23:00:00-02:00"]
    ),
    signature=st.sampled_from(["A", "B", None]),
    version=st.sampled_from(["2.0", "2.0b1"]),
    os_name=st.sampled_from(["Linux", None]),
    uptime=st.sampled_from([59, 60, None]),
    hangid=st.sampled_from(["h", None]),
    build=st.sampled_from(["20240101000000", None]),
)
HEALTH = """{ product(name: "Lantern") { version(name: "2.0") { health(until: "2024-03-01", days: 90) {
    crashCount topCrashers { count signature { text } }
} } } }"""


def test_the_daily_counts_stay_exact_under_late_repeated_and_replaced_crashes(site, monkeypatch):
    # So that a few crashes take several batches, whose counts are saved in several parts.
    monkeypatch.setattr("importers.crashes.Crashes.batch_size", 3)
    monkeypatch.setattr("importers.crashes._COUNTS_KEPT", 2)
    monkeypatch.setattr("db.crashes.counts._SAVED_AT_ONCE", 2)
    site.load("versions", [rows.version("2.0")])
    stored = {}

    @settings(max_examples=25)
    @given(st.lists(CRASHES, min_size=1, max_size=8))
    def load_and_compare(crashes):
        site.load("crashes", crashes)
        stored.update({crash["uuid"]: crash for crash in crashes})

        with recorded_sql() as statements:
            counted = site.anonymous.query(GROUPS)["nodes"]
        assert "FROM crash_counts" in statements[0]
        # From the rows.
        assert counted == site.anonymous.query(GROUPS, filter={"uuids": list(stored)})["nodes"]
        by_signature = Counter()
        for group in counted:
            by_signature[group["values"][1]] += group["count"]
        assert by_signature == Counter(crash["signature"] for crash in stored.values())

        for query in COARSER:
            for given_ in ({}, {"products": ["lantern"], "versions": ["2.0"], "day": {"gte": "2024-02-01"}}):
                from_rows = site.anonymous.query(query, filter=given_ | {"uuids": list(stored)})
                assert site.anonymous.query(query, filter=given_) == from_rows

        released = Counter(crash["signature"] for crash in stored.values() if crash["version"] == "2.0")
        ranked = sorted((-count, text) for text, count in released.items() if text)
        assert site.anonymous.query(HEALTH)["version"]["health"] == {
            "crashCount": released.total(),
            "topCrashers": [{"count": -count, "signature": {"text": text}} for count, text in ranked],
        }

    load_and_compare()


@pytest.fixture(scope="module")
def reader(shared_site):
    def crash(n):
        is_rare = n < 20
        own = (
            {"signature": "Rare", "addons": ["ruler:1"], "os_name": "Linux"}
            if is_rare
            else {"os_name": ["Linux", "Mac OS X"][n % 2]}
        )
        installed = {"client_crash_date": "2024-03-10", "install_age": n % 3 if is_rare else n}
        return rows.crash(
            n,
            date_processed=f"2024-03-10T{n % 2:02}:30:00Z",
            url=f"https://{n % 2}.example.org",
            **own,
            **installed,
        )

    shared_site.load(
        "crashes",
        [*map(crash, range(100)), rows.crash(100, product="Other", url="https://other.example.org")],
    )
    return shared_site.anonymous


def test_facets_go_two_levels_deep(reader):
    assert reader.query(
        """{ crashFacets(field: SIGNATURE, subfield: OS_NAME, subfirst: 1, filter: {products: ["Lantern"]}) {
            value count share installations facets { value count }
        } }"""
    ) == [
        {
            "value": "Boom",
            "count": 80,
            "share": 0.8,
            "installations": 80,
            "facets": [{"value": "Linux", "count": 40}],
        },
        {
            "value": "Rare",
            "count": 20,
            "share": 0.2,
            "installations": 3,
            "facets": [{"value": "Linux", "count": 20}],
        },
    ]


def test_every_field_can_be_a_facet(reader, shared_site):
    admin = shared_site.user("admin", "admin")
    fields = [
        each["name"]
        for each in reader.query('{ __type(name: "CrashField") { enumValues { name } } }')["enumValues"]
    ]

    totals = {
        f: sum(
            each["count"] for each in admin.query(f"{{ crashFacets(field: {f}, first: 200) {{ count }} }}")
        )
        for f in fields
    }

    assert totals == dict.fromkeys(fields, 101) | {"ADDON": 20}


def test_a_histogram_by_hour(reader):
    assert reader.query('{ crashHistogram(interval: HOUR, filter: {addon: "ruler"}) { start count } }') == [
        {"start": "2024-03-10T00:00:00+00:00", "count": 10},
        {"start": "2024-03-10T01:00:00+00:00", "count": 10},
    ]


def test_a_signature_tells_its_history_and_what_sets_it_apart(reader):
    assert reader.query(
        """{ signature(text: "Rare") {
            firstSeen trend(version: "2.0") { day count }
            correlations(filter: {products: ["Lantern"]}) { field value share overallShare }
        } }"""
    ) == {
        "firstSeen": "2024-03-10T00:30:00+00:00",
        "trend": [{"day": "2024-03-10", "count": 20}],
        "correlations": [
            {"field": "ADDON", "value": "ruler", "share": 1, "overallShare": 0.2},
            {"field": "OS_NAME", "value": "Linux", "share": 1, "overallShare": 0.6},
        ],
    }


@pytest.mark.parametrize(
    "root",
    [
        'crashes(filter: {any: [{not: {email: {contains: "@"}}}]}) { totalCount }',
        "crashFacets(field: SIGNATURE, subfield: URL) { count }",
        'crashRanking(product: "Lantern", version: "2.0", filter: {url: {isNull: false}}) { since }',
        'signature(text: "Rare") { crashes(filter: {hangPartner: {url: {isNull: true}}}) { totalCount } }',
    ],
)
def test_personal_data_cannot_be_probed(reader, root):
    assert reader.failure(f"{{ {root} }}") == {"code": "UNAUTHENTICATED"}


def test_a_limited_permission_groups_only_its_own_products(reader, shared_site):
    limited = shared_site.user("limited", "personal_data --product Other")

    assert limited.query("{ crashFacets(field: URL) { value } }") == [{"value": "https://other.example.org"}]
