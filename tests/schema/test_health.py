import pytest

from tests.support import rows


def health(site, fields, version="2.0", arguments='until: "2024-03-10", days: 2'):
    query = f'{{ product(name: "lantern") {{ version(name: "{version}") {{ health({arguments}) {{ {fields} }} }} }} }}'
    return site.anonymous.query(query)["version"]["health"]


@pytest.fixture(autouse=True)
def versions(site):
    site.load("versions", [rows.version(name) for name in ("1.0", "2.0b1", "2.0", "10.0")])


def test_it_covers_whole_utc_days(site):
    moments = [
        "2024-03-08T23:59:59Z",
        "2024-03-09T00:00:00Z",
        "2024-03-11T00:59:59+01:00",
        "2024-03-11T00:00:00Z",
    ]
    site.load("crashes", [rows.crash(n, date_processed=moment) for n, moment in enumerate(moments)])
    site.load("feedback", [rows.feedback(created=moment, happy=n == 1) for n, moment in enumerate(moments)])

    assert health(
        site, "since crashCount happyCount sadCount crashes { totalCount } feedback { totalCount }"
    ) == {
        "since": "2024-03-09",
        "crashCount": 2,
        "happyCount": 1,
        "sadCount": 1,
        "crashes": {"totalCount": 2},
        "feedback": {"totalCount": 2},
    }


def test_the_rate_counts_only_days_that_have_users(site):
    site.load("crashes", [rows.crash(1), rows.crash(2, date_processed="2024-03-09")])
    assert health(site, "crashesPer100Users userDays") == {"crashesPer100Users": None, "userDays": None}

    site.load("adu", [rows.users("2024-03-10", 150), rows.users("2024-03-10", 50, platform="Windows")])

    assert health(site, "crashesPer100Users userDays") == {"crashesPer100Users": 0.5, "userDays": 200}


def test_a_betas_crashes_are_not_the_releases(site):
    site.load("builds", [rows.build("2.0", "20240301000000", "beta", beta_number=1)])
    site.load(
        "crashes",
        [rows.crash(1), *(rows.crash(n, release_channel="Beta", build=20240301000000) for n in (2, 3))],
    )

    assert [health(site, "crashCount", name)["crashCount"] for name in ("2.0", "2.0b1")] == [1, 2]


def test_top_crashers_are_new_unless_an_earlier_version_had_them(site):
    seen = [("2.0", "Old"), ("2.0", "Old"), ("2.0", "New"), ("2.0", None), ("1.0", "Old"), ("10.0", "New")]
    site.load("crashes", [rows.crash(n, version=v, signature=s) for n, (v, s) in enumerate(seen)])
    site.load("bugs", [rows.bug(7, cf_crash_signature="[@ New ]\r\n[@ Other]")])

    assert health(site, "topCrashers { rank count share isNew signature { text bugs { id } } }")[
        "topCrashers"
    ] == [
        {"rank": 1, "count": 2, "share": 0.5, "isNew": False, "signature": {"text": "Old", "bugs": []}},
        {
            "rank": 2,
            "count": 1,
            "share": 0.25,
            "isNew": True,
            "signature": {"text": "New", "bugs": [{"id": "7"}]},
        },
    ]


@pytest.mark.parametrize(("first", "texts"), [(0, []), (2, ["d", "B"]), (3, ["d", "B", "a"])])
def test_ties_at_the_end_of_the_top_crashers_go_by_their_text(site, first, texts):
    site.load("crashes", [rows.crash(n, signature=text) for n, text in enumerate("cdaBd")])

    top = health(site, f"topCrashers(first: {first}) {{ signature {{ text }} }}")["topCrashers"]

    assert [each["signature"]["text"] for each in top] == texts


def test_a_replaced_crash_counts_once_and_only_as_what_it_became(site):
    site.load("crashes", [rows.crash(1, signature="Before", date_processed="2024-02-01"), rows.crash(2)])
    site.load("crashes", [rows.crash(1), rows.crash(2)])

    assert health(
        site, "topCrashers { count signature { text } }", arguments='until: "2024-03-10", days: 90'
    ) == {"topCrashers": [{"count": 2, "signature": {"text": "Boom"}}]}


def test_a_release_has_the_health_of_its_version_even_if_unregistered(site, admin):
    site.load("crashes", [rows.crash(1, version="3.0")])
    site.load("releases", [rows.release("3.0")])

    assert admin.query(
        '{ release(name: "Lantern-3.0") { version { name } health(until: "2024-03-10") { crashCount } } }'
    ) == {
        "version": None,
        "health": {"crashCount": 1},
    }


@pytest.mark.parametrize(("arguments", "field"), [("days: 0", "days"), ('until: "0001-01-02"', "until")])
def test_an_impossible_span_is_refused(site, arguments, field):
    query = f"{{ versions(first: 1) {{ nodes {{ health({arguments}) {{ crashCount }} }} }} }}"

    assert site.anonymous.failure(query) == {"code": "INVALID", "field": field}
