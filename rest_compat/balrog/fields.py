"""Reading a request's fields, in which numbers, flags and JSON may all come as text."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from rest_compat.graph import Error
from rest_compat.media import decode_json

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)
_LARGEST_INT = 2**31 - 1


def milliseconds(instant: str | None) -> int | None:
    return None if instant is None else (datetime.fromisoformat(instant) - _EPOCH) // _MILLISECOND


class Fields:
    """Gathers faults instead of raising them, so that one answer can name them all. A bad field reads as None."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given = given
        self.faults: dict[str, str] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._given

    @property
    def errors(self) -> list[Error]:
        return [Error("INVALID", message, name) for name, message in self.faults.items()]

    def default_to(self, values: Mapping[str, Any]) -> None:
        self._given = {
            **self._given,
            **{name: value for name, value in values.items() if self.raw(name) is None},
        }

    def raw(self, name: str, *, required: bool = False) -> Any:
        value = self._given.get(name)
        if value is None or value == "":
            return self.refuse(name, "This field is required.") if required else None
        return value

    def refuse(self, name: str, message: str) -> Any:
        self.faults.setdefault(name, message)

    def text(self, name: str, *, required: bool = False) -> str | None:
        value = self.raw(name, required=required)
        if not isinstance(value, str | None) and type(value) is not int:
            self.refuse(name, "This must be text.")
            return None
        return None if value is None else str(value)

    def integer(self, name: str, *, required: bool = False, largest: int = _LARGEST_INT) -> int | None:
        if (value := self.raw(name, required=required)) is None:
            return None
        digits = (
            re.fullmatch(r"\s*([+-]?[0-9]{1,20})(\.0*)?\s*", str(value))
            if isinstance(value, str | int | float)
            else None
        )
        if not digits or abs(int(digits[1])) > largest:
            self.refuse(name, f"This must be a whole number, up to {largest}.")
            return None
        return int(digits[1])

    def version(self, name: str = "data_version") -> int:
        """A required version. If it is missing, the stand-in lets the other fields be checked."""
        return self.integer(name, required=True) or 0

    def flag(self, name: str) -> bool:
        value = self.raw(name)
        return bool(value) and str(value).lower() not in ("false", "0")

    def instant(self, name: str) -> str | None:
        count = self.integer(name, largest=2 * 10**14)
        return None if count is None else (_EPOCH + max(count, 0) * _MILLISECOND).isoformat()

    def json(self, name: str, kind: type, *, required: bool = False) -> Any:
        value = self.raw(name, required=required)
        try:
            value = decode_json(value) if isinstance(value, str) else value
        except ValueError as error:
            return self.refuse(name, f"This is not JSON: {error}.")
        if not isinstance(value, kind) and (value is not None or required):
            return self.refuse(name, f"This must be a JSON {'object' if kind is dict else 'list'}.")
        return value

    def names(self, name: str) -> list[str] | None:
        value: list[str] | None = self.json(name, list)
        if not all(isinstance(item, str) for item in value or ()):
            self.refuse(name, "This must be a list of names.")
            return None
        return value
