"""GET: parameters as a `FeedbackFilter`, and feedback as Input showed it."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from starlette.requests import Request

from rest_compat.graph import Error, Failed, Graph, Json

DEFAULT_ROWS, MOST_ROWS = 1_000, 10_000


async def answer(graph: Graph, request: Request) -> Json:
    given = request.query_params
    if "id" in given:
        ids = [entry.lstrip("+") for entry in _entries(given["id"])]
        filter_, first = {"ids": [each for each in ids if each.isdecimal()]}, MOST_ROWS
    else:
        filter_, first = _filter(given), _size(given.get("max", ""))
    try:
        data = await graph.query(request, "InputList", filter=filter_, first=first)
    except Failed as failure:
        raise Failed(*(e._replace(field="q") if e.field == "search" else e for e in failure.errors)) from None
    results = data["feedback"]["nodes"]
    for row in results:
        _reshape(row)
    return {"count": len(results), "results": results}


def _reshape(row: Json) -> None:
    row["id"], row["created"] = int(row["id"]), row["created"][:19]
    row["api"], row["organic"] = 1, not row["campaign"]
    if not row["description_bigrams"]:
        del row["description_bigrams"]


def _filter(given: Mapping[str, str]) -> Json:
    read: Json = {}
    errors = []
    for name, parse in _PARSERS.items():
        text = given.get(name, "").strip()
        try:
            if "\0" in text:
                raise ValueError("Text must not hold a NUL.")
            read[name] = parse(text) if text else None
        except ValueError as error:
            read[name] = None
            errors.append(Error("INVALID", str(error), name))
    try:
        since, until = _days(read["date_start"], read["date_end"], read["date_delta"])
    except OverflowError:
        errors.append(Error("INVALID", "This many days run off the calendar.", "date_delta"))
    if errors:
        raise Failed(*errors)
    return {
        "search": read["q"],
        "happy": read["happy"],
        **{name: read[name] or None for name in ("platforms", "locales", "products")},
        "versions": read["versions"] or None if read["products"] else None,
        "since": since and since.isoformat(),
        "until": until.isoformat(),
    }


def _days(start: date | None, end: date | None, delta: int | None) -> tuple[date | None, date]:
    last = end or datetime.now(UTC).date()
    if delta is None:
        return start, last
    if start and not end:
        return start, start + timedelta(delta)
    return last - timedelta(delta), last


def _size(text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        return DEFAULT_ROWS
    is_a_word = math.isnan(number) or "inf" in text.lower()
    return DEFAULT_ROWS if is_a_word else int(min(max(number, 1), MOST_ROWS))


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.split(",") if entry.strip()]


def _happy(text: str) -> bool:
    if text not in ("0", "1"):
        raise ValueError("This must be 0 or 1.")
    return text == "1"


def _date(text: str) -> date:
    if not (parts := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", text, re.ASCII)):
        raise ValueError("Write a date like 2015-12-26.")
    try:
        return date(*map(int, parts.groups()))
    except ValueError:
        raise ValueError("The calendar has no such day.") from None


def _delta(text: str) -> int:
    if not (days := re.fullmatch(r"0*([1-9]\d{0,99})d", text, re.ASCII)):
        raise ValueError("Write a positive number of days like 7d.")
    return int(days[1])


_PARSERS: dict[str, Callable[[str], Any]] = {
    "q": str,
    "happy": _happy,
    **dict.fromkeys(("platforms", "locales", "products", "versions"), _entries),
    "date_start": _date,
    "date_end": _date,
    "date_delta": _delta,
}
