"""A call's parameters, each read as the type that it must have."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime
from typing import Any, TypeAlias

from rest_compat.bugzilla.faults import BAD_DATE, NOT_A_NUMBER, OTHER, Fault, missing
from rest_compat.graph import Json

# For each GraphQL input field: the parameter that gives it, and how that is read.
Readers: TypeAlias = Mapping[str, tuple[str, Callable[["Parameters", str], Any]]]

_TRUTHS = {"1": True, "true": True, "0": False, "false": False, "": False}
_LARGEST_COUNT = 2**31 - 1


class Repeated(list[str]):
    """The values of a key that a query string has several times. Where one is wanted, the last counts."""


class Parameters(dict[str, Any]):
    """Null is the same as leaving a parameter out."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__({name: value for name, value in values.items() if value is not None})

    def text(self, name: str) -> str | None:
        value = self._single(name)
        return None if value is None else _text(name, value)

    def required(self, name: str) -> str:
        """Blank if it was left out, for GraphQL to refuse in the order of its own checks."""
        return self.text(name) or ""

    def flag(self, name: str) -> bool | None:
        if (value := self._single(name)) is None:
            return None
        if isinstance(value, list | dict) or (truth := _TRUTHS.get(str(value).lower())) is None:
            raise _misshapen(name, "true or false")
        return truth

    def count(self, name: str) -> int | None:
        return min(int(number(text)), _LARGEST_COUNT) if (text := self.text(name)) else None

    def time(self, name: str) -> str | None:
        return moment(text) if (text := self.text(name)) else None

    def texts(self, name: str) -> list[str] | None:
        return None if name not in self else [_text(name, each) for each in _listed(self[name])]

    def words(self, name: str) -> list[str] | None:
        """A list, or text with commas or spaces between its items."""
        return words(self[name]) if isinstance(self.get(name), str) else self.texts(name)

    def split(self, name: str) -> list[str]:
        """Like `words`, but splitting the items of a list too."""
        return [word for text in self.texts(name) or () for word in words(text)]

    def numbers(self, name: str) -> list[str]:
        return [number(word) for word in self.split(name)]

    def part(self, name: str) -> "Parameters | None":
        if name in self and not isinstance(self[name], dict):
            raise _misshapen(name, "an object")
        return Parameters(self[name]) if name in self else None

    def parts(self, name: str) -> list["Parameters"]:
        if not all(isinstance(each, dict) for each in _listed(self.get(name, []))):
            raise _misshapen(name, "a list of objects")
        return [Parameters(each) for each in _listed(self.get(name, []))]

    def edit(self, name: str, ways: Iterable[str] = ("add", "remove", "set")) -> Json | None:
        part = self.part(name)
        return None if part is None else {way: part.texts(way) for way in ways}

    def require_any(self, *names: str) -> None:
        if not any(self.get(name, "") not in ("", []) for name in names):
            raise missing(*names)

    def read(self, readers: Readers) -> Json:
        values = {field: read(self, name) for field, (name, read) in readers.items()}
        return {field: value for field, value in values.items() if value is not None}

    def _single(self, name: str) -> Any:
        value = self.get(name)
        return value[-1] if isinstance(value, Repeated) else value


def words(text: str) -> list[str]:
    return re.findall(r"[^\s,]+", text)


def is_number(text: str) -> bool:
    return re.fullmatch(r"[0-9]{1,100}", text) is not None


def number(text: str) -> str:
    if not is_number(text.strip()):
        raise Fault(NOT_A_NUMBER, f"{text!r} is not a whole number of 0 or more.")
    return text.strip()


def moment(text: str) -> str:
    try:
        if re.match(r"\d{4}-\d\d-\d\d", text):
            given = datetime.fromisoformat(text)
            return (given.astimezone(UTC) if given.tzinfo else given).replace(microsecond=0).isoformat()
    except (ValueError, OverflowError):
        pass
    raise Fault(BAD_DATE, f"{text!r} is not a date such as 2015-12-26 or 2015-12-26T08:15:00Z.")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise _misshapen(name, "text")
    return str(value)


def _misshapen(name: str, shape: str) -> Fault:
    return Fault(OTHER, f"The parameter {name!r} must be {shape}.")
