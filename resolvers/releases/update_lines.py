"""The `updateLine` of schema 9: attributes for some clients only."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from resolvers.rules import conditions

Line = Mapping[str, Any]


_MATCHERS: dict[str, Callable[[str, str], bool]] = {
    "locales": conditions.locale_matches,
    "channels": conditions.channel_matches,
    "versions": conditions.version_matches,
    "buildIDs": conditions.build_id_matches,
}


def fields_for(lines: Sequence[Line], client: Mapping[str, str]) -> dict[str, Any]:
    """The fields of the lines that match a client, given by the same names as in a line's `for`."""
    matching = (
        line for line in lines if all(_any(name, items, client[name]) for name, items in line["for"].items())
    )
    return {name: value for line in matching for name, value in line["fields"].items()}


def conflicts(lines: Sequence[Line]) -> Iterator[str]:
    """Pairs of lines that could both set one field for one client."""
    for (first, one), (second, other) in combinations(enumerate(lines), 2):
        shared = sorted(one["fields"].keys() & other["fields"].keys())
        both = one["for"].keys() & other["for"].keys()
        if shared and all(_overlap(name, one["for"][name], other["for"][name]) for name in both):
            yield f"At /updateLine: entries {first} and {second} could both set {shared[0]} for one client."


def _any(name: str, items: Sequence[str], value: str) -> bool:
    return any(_MATCHERS[name](item, value) for item in items)


def _overlap(name: str, ones: Sequence[str], others: Sequence[str]) -> bool:
    return any(
        _any(name, ones, value) and _any(name, others, value) for value in _probes(name, [*ones, *others])
    )


def _probes(name: str, items: Sequence[str]) -> Iterator[str]:
    """Values at, just above and below every bound. If two lists share any value, they share one of these."""
    for item in items:
        bound = item.lstrip("<>=")
        if name == "versions":
            yield from (bound, "0.0a0")
            if parsed := conditions.parse_version(bound):
                yield (
                    f"{parsed[0]}.{parsed[1]}.{parsed[2] + 1}a0"
                    if parsed[3]
                    else re.sub(r"\d+$", str(parsed[5] + 1), bound)
                )
        elif name == "buildIDs":
            yield from (bound, f"{bound}0", "")
        else:
            yield from item.replace("*", "").split(",")
