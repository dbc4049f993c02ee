"""Merging two edits of one JSON value."""

from collections.abc import Mapping
from typing import Any

_ABSENT: Any = object()


class Conflict(Exception):
    """Both sides changed one place, in different ways."""


def three_way(base: Any, ours: Any, theirs: Any) -> Any:
    """Both sides' changes to `base`. Objects merge key by key; a list is one value."""
    if base == ours or ours == theirs:
        return theirs
    if base == theirs:
        return ours
    base = {} if base is _ABSENT else base
    if not all(isinstance(side, Mapping) for side in (base, ours, theirs)):
        raise Conflict
    merged = {
        key: three_way(*(side.get(key, _ABSENT) for side in (base, ours, theirs)))
        for key in {**ours, **theirs}
    }
    return {key: value for key, value in merged.items() if value is not _ABSENT}
