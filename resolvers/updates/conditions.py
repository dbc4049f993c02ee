"""A rule's conditions as tests of what a client tells of itself."""

import operator
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from db.changes.store import State
from resolvers.rules import conditions


class Test(NamedTuple):
    field: str
    matches: Callable[[str, str], bool]
    condition: str


@lru_cache(maxsize=4096)
def _systems(condition: str) -> list[list[str]]:
    items = (
        [p.strip() for p in item.split("&&")] if "&&" in item else [item] for item in condition.split(",")
    )
    return [parts for parts in items if all(parts)]


def _os_matches(condition: str, os_version: str) -> bool:
    return any(all(map(os_version.__contains__, parts)) for parts in _systems(condition))


def _has_capability(condition: str, capabilities: str) -> bool:
    return not {capabilities, *capabilities.split(",")}.isdisjoint(condition.split(","))


_MATCHERS: dict[str, Callable[[str, str], bool]] = {
    "channel": conditions.channel_matches,
    "version": conditions.version_matches,
    "build_id": conditions.build_id_matches,
    "build_target": operator.eq,
    "locale": conditions.locale_matches,
    "os_version": _os_matches,
    "system_capabilities": _has_capability,
    "distribution": operator.eq,
    "dist_version": operator.eq,
    "header_architecture": operator.eq,
}


def tests_of(rule: State) -> list[Test]:
    return [
        Test(field, matches, rule[field]) for field, matches in _MATCHERS.items() if rule[field] is not None
    ]


def first_failed(tests: Iterable[Test], client: object) -> str | None:
    for field, matches, condition in tests:
        given = getattr(client, field)
        if given is None or not matches(condition, given):
            return field
    return None
