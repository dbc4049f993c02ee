import re
from zoneinfo import ZoneInfo

import pytest

from importers import dates, habits, numerals
from importers.habits import Habits


@pytest.mark.parametrize(
    "text",
    [
        "2015-12-26T20:15:00Z",
        "2015-12-26 21:15:00+0100",
        "2015-12-26 20:15:00 UTC",
        " 2015/12/26 20:15 ",
        "26.12.2015 20:15",
        "12/26/2015 8:15 PM",
        "26-Dec-15 20:15",
        "December 26th, 2015 at 8:15pm",
        "Sat, 26 Dec 2015 15:15:00 -0500",
        "201512262015",
        20151226201500,
        1451160900,
        "1451160900000",
    ],
)
def test_one_instant_has_many_spellings(text):
    assert dates.instant(text).isoformat() == "2015-12-26T20:15:00+00:00"


@pytest.mark.parametrize(
    ("text", "file", "fault"),
    [
        ("06/12/2015", Habits(), "Pass --date-order"),
        ("15/12/26", Habits(), "Pass --date-order"),
        ("12/26/2015", Habits(date_order="dmy"), "does not fit --date-order dmy"),
        ("42364", Habits(), "a spreadsheet's day number"),
        ("2.01512E+11", Habits(), "A spreadsheet has rounded"),
        ("2015-12-26 08:15 PST", Habits(), "is not a time"),
        ("2015-02-30", Habits(), "is not a time"),
        ("0001-01-01T00:00:00+01:00", Habits(), "is not a time"),
        ("2015-10-25 02:30", Habits(zone=ZoneInfo("Europe/Paris")), "Add its offset"),
    ],
)
def test_an_unclear_time_is_refused(text, file, fault):
    with habits.of_file(file), pytest.raises(ValueError, match=re.escape(fault)):
        dates.instant(text)


@pytest.mark.parametrize(
    ("text", "file", "number"),
    [
        ("12,000", Habits(), 12000),
        ("12.000", Habits(likely_thousands="."), 12000),
        ("12.000", Habits(decimal_mark=","), 12000),
        ("12.000", Habits(decimal_mark="."), 12),
        ("1.234.567", Habits(), 1234567),
        ("1\u00a0234,0", Habits(), 1234),
        ("1'234", Habits(), 1234),
        ("1,234.00", Habits(), 1234),
        ("12.0", Habits(), 12),
        ("1.2E+03", Habits(), 1200),
        ("\u2212\uff11\uff12", Habits(), -12),
    ],
)
def test_a_whole_number_has_many_spellings(text, file, number):
    with habits.of_file(file):
        assert numerals.whole(text) == number


@pytest.mark.parametrize(
    ("text", "fault"),
    [("12.000", "Pass --decimal-mark"), ("1,5", "not a whole number"), ("1.2E+12", "has rounded")],
)
def test_an_unclear_number_is_refused(text, fault):
    with pytest.raises(ValueError, match=fault):
        numerals.whole(text)


@pytest.mark.parametrize(
    "given",
    [
        20151029151421,
        20151029151421.0,
        "20151029151421.0",
        "20,151,029,151,421",
        "20\u00a0151\u00a0029\u00a0151\u00a0421",
        "2.0151029151421E+13",
    ],
)
def test_a_build_id_that_has_all_its_digits_is_kept(given):
    assert numerals.build_id(given) == "20151029151421"


@pytest.mark.parametrize("given", ["2.01511E+13", "2,01511E+13", 2.01511e13])
def test_a_rounded_build_id_is_refused(given):
    with pytest.raises(ValueError, match="its last digits are lost"):
        numerals.build_id(given)
