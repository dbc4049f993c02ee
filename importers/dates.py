"""Days and times in their usual spellings. General date parsers guess, and this must not."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from typing import Any

from importers import habits, numerals
from importers.rows import shown

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
    "november", "december",
)  # fmt: skip
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = (
    r"(?:(?:t|,? (?:at )?)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)? ?(?P<offset>[+-]\d\d(?::?\d\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_EITHER_ORDER = rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<middle>\d\d?)(?P=mark) ?{_YEAR}"
_SPELLINGS = [
    re.compile(day + _TIME, re.ASCII)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        _EITHER_ORDER,
        rf"{_WEEKDAY}(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<name>[a-z]{{3,9}})[.,]?[- ]{_YEAR}",
        rf"{_WEEKDAY}(?P<name>[a-z]{{3,9}})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
    )
]
_BEGINS_IN_EITHER_ORDER = re.compile(rf"\s*{_EITHER_ORDER}", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:t?(\d{4}(?:\d\d)?)(z)?)?", re.ASCII)
_UNIX = re.compile(r"(1\d{9})(?:\.(\d+)|(\d{3}))?", re.ASCII)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")


class _Unclear(ValueError):
    """Its message says what to do."""


def instant(value: Any) -> datetime:
    moment = _as_written(value, "a time like 2015-12-26T08:15:00Z")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=habits.current().zone)
        if moment.tzinfo is not UTC and moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(f"The clocks of {moment.tzinfo} changed at {shown(value)}. Add its offset")
    return moment.astimezone(UTC)


def day(value: Any) -> date:
    return _as_written(value, "a day like 2015-12-26").date()


def order_proven_by(values: Iterable[Any]) -> str | None:
    """Whether the day or the month comes first, if some dates show it and none shows the opposite."""
    found = (_BEGINS_IN_EITHER_ORDER.match(value) for value in values if isinstance(value, str))
    orders = {_evident_order(parts.groupdict()) for parts in found if parts and parts["mark"] != "."} - {None}
    return orders.pop() if len(orders) == 1 else None


def _as_written(value: Any, wanted: str) -> datetime:
    try:
        try:
            moment = datetime.fromisoformat(value) if _ISO_DAY.match(value) else None
        except (TypeError, ValueError):
            moment = None
        moment = moment or _respelled(value)
        if moment and 2 < moment.year < 9998:  # the driver takes the very ends for infinity
            return moment
    except _Unclear:
        raise
    except ValueError:
        pass
    raise ValueError(f"{shown(value)} is not {wanted}")


def _respelled(value: Any) -> datetime | None:
    text = " ".join(str(value).lower().split())
    if parts := _COMPACT.fullmatch(text):
        return datetime.fromisoformat(f"{parts[1]}T{parts[2] or '00'}{'Z' if parts[3] else ''}")
    if parts := _UNIX.fullmatch(text):
        fraction = timedelta(seconds=float(f"0.{parts[2] or parts[3] or 0}"))
        return datetime.fromtimestamp(int(parts[1]), UTC) + fraction
    if _SERIAL.fullmatch(text):
        raise _Unclear(f"{shown(value)} looks like a spreadsheet's day number. Format the column as dates")
    if numerals.is_rounded(text):
        raise _Unclear(numerals.rounded(value))
    for spelling in _SPELLINGS:
        if parts := spelling.fullmatch(text):
            named = parts.groupdict()
            return datetime.fromisoformat(f"{_day(named, value)}T{_time(named)}")
    return None


def _day(parts: dict[str, Any], value: Any) -> date:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900
    if "name" in parts:
        month = next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(parts["name"])), 0)
        return date(year, month, int(parts["day"]))
    if "month" in parts:
        return date(year, int(parts["month"]), int(parts["day"]))
    first, middle, file = int(parts["first"]), int(parts["middle"]), habits.current()
    evident = _evident_order(parts)
    if file.date_order and evident not in (None, file.date_order):
        raise _Unclear(f"{shown(value)} does not fit --date-order {file.date_order}")
    order = file.date_order
    if not order and len(parts["year"]) == 4:  # of three short numbers, even the year may come first
        is_plain = parts["mark"] == "." or first == middle
        order = evident or ("dmy" if is_plain else file.proven_order())
    if not order:
        raise _Unclear(
            f"{shown(value)} does not show which number is the day. Pass --date-order dmy or --date-order mdy"
        )
    return date(year, middle, first) if order == "dmy" else date(year, first, middle)


def _evident_order(parts: dict[str, Any]) -> str | None:
    return "dmy" if int(parts["first"]) > 12 else "mdy" if int(parts["middle"]) > 12 else None


def _time(parts: dict[str, Any]) -> str:
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    zone = parts["offset"] or ("Z" if parts["utc"] else "")
    return f"{hour:02}:{parts['minute'] or '00'}:{parts['second'] or '00'}{zone}"
