"""The `key/value` pairs of a path. What a `+` means depends on the key, so values stay encoded until they are read."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Self
from urllib.parse import quote, unquote

from rest_compat.graph import Error, Failed

_SPELLINGS_OF_2011 = {
    "products": ("product",),
    "versions": ("version",),
    "build_ids": ("build",),
    "reasons": ("reason", "crash_reason"),
    "plugin_terms": ("plugin_term",),
}
_INSTANT = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T +](\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+ -]\d\d:?\d\d)?)?", re.ASCII)
_LARGEST = 2**31 - 1


def bad(name: str, problem: str) -> Failed:
    return Failed(Error("INVALID", f"The parameter {name} {problem}.", name))


class Parameters:
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._raw = {key: value for key, value in dict(pairs).items() if value}

    @classmethod
    def from_segments(cls, segments: Sequence[str], form: Iterable[tuple[str, str]] = ()) -> Self:
        in_path = zip(map(unquote, segments[::2]), segments[1::2], strict=False)
        return cls([*in_path, *((key, quote(value, safe="", errors="surrogatepass")) for key, value in form)])

    def __contains__(self, name: str) -> bool:
        return name in self._raw

    def require(self, *names: str) -> None:
        if absent := [name for name in names if not self._lookup(name)]:
            raise Failed(*(bad(name, "is mandatory").errors[0] for name in absent))

    def text(self, name: str) -> str:
        """Empty if it is absent."""
        return self._decoded(name, self._lookup(name).replace("+", " "))

    def signature(self, name: str = "signature") -> str:
        return _decoded_again(self.text(name))

    def names(self, name: str, separator: str = "+") -> list[str]:
        text = self._decoded(name, self._lookup(name)) if separator == "+" else self.text(name)
        return [item.strip() for item in text.split(separator) if item.strip()]

    def texts(self, name: str) -> list[str]:
        return [_decoded_again(self._decoded(name, item)) for item in self._lookup(name).split("+") if item]

    def integer(self, name: str, default: int = 0) -> int:
        numbers = self.integers(name, _LARGEST)
        if len(numbers) > 1:
            raise bad(name, "must be one whole number")
        return numbers[0] if numbers else default

    def integers(self, name: str, largest: int = 2**63 - 1) -> list[int]:
        items = self.names(name)
        if not all(re.fullmatch(r"[0-9]{1,19}", item) and int(item) <= largest for item in items):
            raise bad(name, f"must be a whole number from 0 to {largest}")
        return [int(item) for item in items]

    def instant(self, *names: str, default: datetime | None = None) -> datetime:
        """The first of these parameters that is there. Without a default it is mandatory."""
        name = next((each for each in names if each in self), names[0])
        if name not in self and default is not None:
            return default
        self.require(name)
        try:
            if parts := _INSTANT.fullmatch(self._decoded(name, self._lookup(name))):
                offset = (parts[3] or "Z").replace(" ", "+")
                moment = datetime.fromisoformat(f"{parts[1]}T{parts[2] or '00:00:00'}{offset}").astimezone(
                    UTC
                )
                if datetime.min.year < moment.year:  # noqa: DTZ901
                    return moment
        except (ValueError, OverflowError):
            pass
        raise bad(name, "must be a date like 2012-06-15 or 2012-06-15T10:00:00+00:00")

    def _lookup(self, name: str) -> str:
        return next(
            (self._raw[each] for each in (name, *_SPELLINGS_OF_2011.get(name, ())) if each in self._raw), ""
        )

    def _decoded(self, name: str, raw: str) -> str:
        try:
            text = unquote(raw, errors="strict")
        except UnicodeError:
            raise bad(name, "is not UTF-8") from None
        if "\0" in text:
            raise bad(name, "must not hold a NUL")
        return text


def _decoded_again(text: str) -> str:
    """The old front end encoded slashes and plus signs twice, because Apache refused them."""
    return re.sub("%2[FB]", lambda code: unquote(code[0]), text, flags=re.IGNORECASE)
