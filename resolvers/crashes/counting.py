"""Crashes in groups: facets, histograms, and what sets a signature's crashes apart."""

import asyncio
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

from db.crashes import groups
from db.crashes.groups import Grouping
from resolvers import heavy
from resolvers.context import Context
from resolvers.crashes import reading
from resolvers.errors import invalid
from resolvers.paging import DEFAULT_PAGE, LARGEST_PAGE, checked_filter, checked_size
from resolvers.reading import Filter, Row

FIELDS = groups.FIELDS
MOST_FIELDS = 4
DEFAULT_FACETS = 20
CORRELATED = ("os_name", "os_version", "cpu_name", "cpu_info", "addon")
_LEAST_Z = 3  # standard errors; many values are compared, so the usual 2 would show mostly chance
_LEAST_EXCESS = 0.1


@dataclass(frozen=True)
class Group:
    """One group. What the daily counts lack is read for all its siblings at once, and only if asked for."""

    grouping: Grouping
    row: Row
    parts: Sequence["Group"] = ()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.row, name)

    @property
    def values(self) -> list[str | None]:
        return self.row.key_values or []

    @property
    def value(self) -> str | None:
        return self.values[-1] if self.values else None

    @property
    def share(self) -> float:
        return float(self.row.crashes / self.row.all_crashes) if self.row.crashes else 0.0

    @property
    def start(self) -> datetime:
        return datetime.fromisoformat(self.values[0] or "").replace(tzinfo=UTC)


class Groups(NamedTuple):
    nodes: list[Group]
    total_count: int


class Correlation(NamedTuple):
    field: str
    value: str
    crashes: int
    share: float
    overall_share: float


async def read(context: Context, grouping: Grouping, *, alone: bool = False) -> list[Group]:
    safe = grouping._replace(filter=reading.permitted(context, checked_filter(grouping.filter), *grouping.by))
    load = heavy.load_alone if alone else heavy.load
    return [Group(safe, row) for row in await load(context, groups.groups, safe)]


async def grouped(
    context: Context, given: Filter, by: Sequence[str], first: int | None, offset: int, by_count: bool
) -> Groups:
    if len(by) > MOST_FIELDS:
        raise invalid("by", f"This names {len(by)} fields; at most {MOST_FIELDS} are allowed.")
    if offset < 0:
        raise invalid("offset", "The offset must not be negative.")
    grouping = Grouping(
        given, tuple(by), checked_size(first, DEFAULT_PAGE), offset, by_count, with_parts=True
    )
    found = await read(context, grouping) if grouping.limit else []
    sample = found or (
        await read(context, grouping._replace(limit=1, offset=0)) if offset or not grouping.limit else []
    )
    return Groups(found, sample[0].group_count if sample else 0)


async def facets(
    context: Context, given: Filter, field: str, first: int | None, subfield: str | None, subfirst: int | None
) -> list[Group]:
    outer = await read(context, Grouping(given, (field,), checked_size(first, DEFAULT_FACETS)))
    if subfield is None or not outer or not (within := checked_size(subfirst, DEFAULT_FACETS)):
        return outer
    if len(outer) * within > LARGEST_PAGE:
        raise invalid("subfirst", f"{len(outer)} facets of {within} each are more than {LARGEST_PAGE:,}.")
    among = tuple(group.value for group in outer)
    inner = await read(context, Grouping(given, (field, subfield), LARGEST_PAGE, within=within, among=among))
    parts: dict[str | None, list[Group]] = {}
    for group in inner:
        parts.setdefault(group.values[0], []).append(group)
    return [Group(group.grouping, group.row, parts.get(group.value, ())) for group in outer]


async def histogram(context: Context, given: Filter, interval: str) -> list[Group]:
    buckets = await read(context, Grouping(given, (interval,), LARGEST_PAGE, by_count=False))
    if buckets and buckets[0].group_count > LARGEST_PAGE:
        raise invalid("interval", f"There are over {LARGEST_PAGE:,} intervals. Narrow the filter.")
    return buckets


async def _measure(context: Context, group: Group, name: str) -> Any:
    by_values = await heavy.load(context, groups.measured, group.grouping, name)
    return by_values.get(tuple(group.values))


async def installations(context: Context, group: Group) -> int:
    return await _measure(context, group, "installations") or 0


async def distinct_hangs(context: Context, group: Group) -> int:
    return await _measure(context, group, "distinct_hangs") or 0


async def newest(context: Context, group: Group) -> Row | None:
    time_and_uuid = await _measure(context, group, "newest")
    return time_and_uuid and await reading.by_uuid(context, time_and_uuid[1])


async def correlations(context: Context, signature: str, given: Filter) -> list[Correlation]:
    """Values that a signature's crashes have much more often than all the crashes that match, most striking first."""
    own = (("all", (given,)), ("signature", (("equals", signature),)))
    [mine], [everyone] = await asyncio.gather(
        *(read(context, Grouping(each, (), 1)) for each in (own, given))
    )
    found = []
    for field in CORRELATED:
        candidates = await read(context, Grouping(own, (field,), DEFAULT_PAGE))
        among = tuple(group.value for group in candidates)
        usual = {
            each.value: each.crashes
            for each in await read(context, Grouping(given, (field,), DEFAULT_PAGE, among=among))
        }
        for group in candidates:
            # Separate statements may see a crash more or less.
            share, overall = (
                min(1, group.crashes / max(mine.crashes, 1)),
                min(1, usual.get(group.value, 0) / max(everyone.crashes, 1)),
            )
            others = max(everyone.crashes - mine.crashes, 0) / max(everyone.crashes - 1, 1)
            # The standard error of a sample without replacement.
            error = math.sqrt(overall * (1 - overall) * others / max(mine.crashes, 1))
            if group.value is not None and share - overall >= max(_LEAST_EXCESS, _LEAST_Z * error):
                found.append(Correlation(field, group.value, group.crashes, share, overall))
    return sorted(found, key=lambda each: each.overall_share - each.share)
