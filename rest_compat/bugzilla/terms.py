"""One term of a search, a field with an operator and a value, as a `BugFilter`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from rest_compat.bugzilla import names
from rest_compat.bugzilla.faults import BAD_DATE, OTHER, SIGN_IN, Fault
from rest_compat.bugzilla.parameters import moment, number, words
from rest_compat.graph import Json

NUMBERS = (
    "ID", "DEPENDS_ON", "BLOCKS", "DUPLICATE_OF", "DAYS_UNCHANGED", "IS_CONFIRMED", "IS_CC_ACCESSIBLE",
    "IS_CREATOR_ACCESSIBLE", "ATTACHMENT_IS_PATCH", "ATTACHMENT_IS_OBSOLETE",
)  # fmt: skip
TIMES = ("CREATED", "CHANGED")
WITHOUT_VALUE = ("isempty", "isnotempty")
ME = "%user%"
_NEGATIONS = {
    "notequals": "equals", "notsubstring": "substring", "notregexp": "regexp", "nowords": "anywords",
    "nowordssubstr": "anywordssubstr", "isnotempty": "isempty", "notmatches": "matches",
}  # fmt: skip
_ON_TEXT = {"substring": "CONTAINS", "casesubstring": "CONTAINS_EXACTLY", "regexp": "REGEXP"}
_COMPARISONS = {"lessthan": "LT", "lessthaneq": "LTE", "greaterthan": "GT", "greaterthaneq": "GTE"}
_ON_WORDS = {
    "anywordssubstr": "CONTAINS", "allwordssubstr": "CONTAINS", "matches": "CONTAINS",
    "anywords": "HAS_WORD", "allwords": "HAS_WORD",
}  # fmt: skip
_ON_HISTORY = {"changedto": "added", "changedfrom": "removed", "changedby": "by"}
_STATUS_SETS: dict[str, Json] = {"__open__": {"isOpen": True}, "__closed__": {"isOpen": False}, "__all__": {}}
_AGO = re.compile(r"([-+]?)([0-9]{1,6})([hdwmy])", re.IGNORECASE)
_TRUTHS = {"true": "1", "false": "0"}
_HOURS = {"h": 1, "d": 24, "w": 168}


def all_of(filters: Iterable[Json]) -> Json:
    listed = list(filters)
    return listed[0] if len(listed) == 1 else {"and": listed}


def any_of(filters: Iterable[Json]) -> Json:
    listed = list(filters)
    return listed[0] if len(listed) == 1 else {"or": listed}


def field_named(name: str) -> str:
    if (field := names.BY_EITHER_NAME.get(name)) is None:
        raise Fault(108, f"There is no field {name!r} to search by.")
    return field.graphql


@dataclass(frozen=True)
class Terms:
    me: str | None  # the caller's login

    def term(self, field: str, operator: str, value: str) -> Json:
        """`field` is a `BugField`, or empty for the classification."""
        if operator in _NEGATIONS:
            return {"not": self.term(field, _NEGATIONS[operator], value)}
        if value == ME:
            if self.me is None:
                raise Fault(SIGN_IN, f"Sign in to search for {ME}.")
            value = self.me
        if operator == "matches" and field != "CONTENT":
            raise Fault(OTHER, "The operators matches and notmatches are only for the field content.")
        if operator in ("equals", "anyexact"):
            return self.one_of(
                field, [value] if operator == "equals" else [each.strip() for each in value.split(",")]
            )
        if operator in _ON_TEXT:
            return _match(field, _ON_TEXT[operator], [value])
        if operator in _COMPARISONS:
            return _match(field, _COMPARISONS[operator], [_typed(field, value)])
        if operator in _ON_WORDS:
            each_word = (_match(field, _ON_WORDS[operator], [word]) for word in words(value))
            return any_of(each_word) if operator.startswith("any") else all_of(each_word)
        if operator == "isempty":
            return _match(field, "IS_EMPTY", [])
        fields = [field] if field else []
        if operator in _ON_HISTORY:
            return {"history": {"fields": fields, _ON_HISTORY[operator]: stored(field, value)}}
        if operator in ("changedafter", "changedbefore"):
            return {
                "history": {
                    "fields": fields,
                    "when": {"gte" if operator == "changedafter" else "lte": time(value)},
                }
            }
        raise Fault(OTHER, f"There is no search operator {operator!r}.")

    def one_of(self, field: str, values: list[str]) -> Json:
        sets = [_STATUS_SETS[value] for value in values if field == "STATUS" and value in _STATUS_SETS]
        if field in NUMBERS + TIMES:
            values = list(filter(None, values))
        return any_of(
            [*sets, _match(field, "EQUALS", [_typed(field, stored(field, value)) for value in values])]
        )


def stored(field: str, value: str) -> str:
    return "" if field == "RESOLUTION" and value == "---" else value


def time(text: str) -> str:
    """A date, `Now`, or a span such as `-2w` before now."""
    now, text = datetime.now(UTC).replace(microsecond=0), text.strip()
    if not (ago := _AGO.fullmatch(text)):
        return now.isoformat() if text.lower() == "now" else moment(text)
    count, unit = int(ago[2]) * (-1 if ago[1] == "+" else 1), ago[3].lower()
    try:
        if unit in _HOURS:
            return (now - timedelta(hours=count * _HOURS[unit])).isoformat()
        year, month = divmod(12 * now.year + now.month - 1 - count * (12 if unit == "y" else 1), 12)
        return (now.replace(year, month + 1, 1) + timedelta(now.day - 1)).isoformat()
    except (ValueError, OverflowError):
        raise Fault(BAD_DATE, f"{text} is too far from now.") from None


def _typed(field: str, value: str) -> str:
    if field in NUMBERS:
        return number(_TRUTHS.get(value.lower(), value) if "IS_" in field else value)
    return time(value) if field in TIMES else value


def _match(field: str, operator: str, values: list[str]) -> Json:
    if field:
        return {"match": {"field": field, "operator": operator, "values": values}}
    # Every bug has the one classification, so the test is decided here.
    if operator not in ("EQUALS", "CONTAINS", "HAS_WORD", "IS_EMPTY"):
        raise Fault(OTHER, "A classification can be searched only by its name or a part of it.")
    name = names.CLASSIFICATION.lower()
    holds = any(
        value.lower() in name if operator == "CONTAINS" else value.lower() == name for value in values
    )
    return {} if holds else {"or": []}
