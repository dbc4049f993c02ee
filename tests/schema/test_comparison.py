import pytest

from tests.support import rollout, rows

COMPARED = """{ release(name: "Lantern-2.0") { health(days: 3) {
    daily { crashCount users crashesPer100Users sadCount }
    comparedWith(baseline: "1.0") {
        verdict daysCompared crashRatio crashRatioLow crashRatioHigh happyShareChange
        suspects { signature { text } count baselineCount isNew }
        unfiled: suspects(withoutBug: true) { signature { text } }
    }
} } }"""


def test_a_worse_release_is_shown_to_be_so_with_its_suspects(site, admin):
    rollout.start(site)
    rollout.crash(site, 20, 60)
    rollout.crash(site, 30, 3, signature="Rising")
    rollout.crash(site, 13, 0, signature="New")
    rollout.crash(site, 0, 500, age=2)  # a day without user counts
    site.load("bugs", [rows.bug(1, cf_crash_signature="[@ New]")])
    moods = [("2.0", n < 2) for n in range(10)] + [("1.0", n < 7) for n in range(10)]
    site.load(
        "feedback", [rows.feedback(version=v, happy=happy, created=rollout.day(1)) for v, happy in moods]
    )

    health = admin.query(COMPARED)["health"]

    assert [tuple(day.values()) for day in health["daily"]] == [
        (0, None, None, 0),
        (63, 1000, 6.3, 8),
        (0, None, None, 0),
    ]
    compared = health["comparedWith"]
    assert [compared[key] for key in ("verdict", "daysCompared", "crashRatio", "happyShareChange")] == [
        "WORSE",
        1,
        3,
        pytest.approx(-0.5),
    ]
    assert 1.5 < compared["crashRatioLow"] < 3 < compared["crashRatioHigh"] < 6
    assert [
        (each["signature"]["text"], each["count"], each["baselineCount"], each["isNew"])
        for each in compared["suspects"]
    ] == [
        ("Rising", 30, 3, False),
        ("New", 13, 0, True),
    ]
    assert compared["unfiled"] == [{"signature": {"text": "Rising"}}]


@pytest.mark.parametrize(
    ("counted", "crashes", "verdict", "ratio"),
    [
        (False, (50, 5), "NO_USER_COUNTS", None),
        (True, (2, 3), "TOO_FEW_CRASHES", None),
        (True, (20, 60), "UNCLEAR", 1),
        (True, (0, 90), "BETTER", 0),
    ],
)
def test_it_says_when_the_data_shows_nothing(site, admin, counted, crashes, verdict, ratio):
    rollout.start(site, counted)
    rollout.crash(site, *crashes)

    compared = admin.query(COMPARED)["health"]["comparedWith"]

    assert (compared["verdict"], compared["crashRatio"], compared["happyShareChange"]) == (
        verdict,
        ratio,
        None,
    )


def test_user_counts_can_be_sent_by_those_who_may(site, admin):
    rollout.start(site, counted=False)
    send = f"""mutation ($users: Int!) {{
        activeUsersSet(counts: [{{product: "Lantern", version: "2.0", day: "{rollout.day()}", users: $users}}]) {{
            errors {{ code }}
        }}
    }}"""

    answers = [
        caller.query(send, users=users)["errors"]
        for caller, users in ((admin, 5), (admin, 7), (admin, -1), (site.user("bot"), 9))
    ]

    assert answers == [[], [], [{"code": "INVALID"}], [{"code": "FORBIDDEN"}]]
    assert admin.query(COMPARED)["health"]["daily"][-1]["users"] == 7
