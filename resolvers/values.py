"""Checks on single values that every domain needs."""

import re
from collections.abc import Iterable, Mapping

from resolvers.errors import invalid

LARGEST_ID = 2**63 - 1
DEEPEST_NESTING = 64
UNSTORABLE = "Text must not hold a NUL, a lone surrogate or invalid UTF-8."
_UNSTORABLE_CHARACTER = re.compile("[\x00\ud800-\udfff]")
_NUMBER = re.compile(r"0*([0-9]{1,19})")


def is_storable(value: object) -> bool:
    """Whether Postgres can hold every text in a value, however deep it lies."""
    pending = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            if _UNSTORABLE_CHARACTER.search(item):
                return False
        elif isinstance(item, (list, tuple)):
            pending.extend(item)
        elif type(item) is not int and isinstance(item, Mapping):  # that check is slow, and ids are many
            pending.extend(item.items())
    return True


def is_too_deep(value: object) -> bool:
    """Whether JSON nests so deeply that code which walks it could run out of stack."""
    level = [value]
    for _ in range(DEEPEST_NESTING):
        below: list[object] = []
        for each in level:
            if isinstance(each, (dict, list)):
                below += each.values() if isinstance(each, dict) else each
        if not (level := below):
            return False
    return True


def require_storable(field: str | None, value: object) -> None:
    if not is_storable(value):
        raise invalid(field, UNSTORABLE)


def text_fault(text: str | None, longest: int | None = None, *, required: bool = False) -> str | None:
    if not text:
        return "This must not be blank." if required else None
    if not is_storable(text):
        return UNSTORABLE
    if longest is not None and len(text) > longest:
        return f"This has {len(text)} characters; at most {longest} are allowed."
    return None


def as_id(text: str) -> int | None:
    """The number that an id spells, or None if no row can have it."""
    number = _NUMBER.fullmatch(text)
    return int(number[1]) if number and int(number[1]) <= LARGEST_ID else None


def as_ids(texts: Iterable[str]) -> tuple[int, ...]:
    return tuple(number for text in texts if (number := as_id(text)) is not None)
