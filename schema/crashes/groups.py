"""Crashes, counted."""

from datetime import date, datetime
from enum import Enum
from typing import Annotated, Any, cast

import strawberry

from resolvers.crashes import counting, ranking, reading
from schema import links
from schema.connections import First
from schema.crashes.filters import CrashFilter
from schema.fields import Info, about, as_filter, computed, link, plain

_MEANINGS = {
    "version": "The version as reported.",
    "day": "The UTC day of arrival.",
    "hour": "The UTC hour of arrival.",
    "build_day": "The day that the build's id begins with.",
    "os_family": "`windows`, `mac`, `linux`, `solaris` or null.",
    "addon": "An add-on's id. A crash counts once for each of its add-ons.",
    **dict.fromkeys(("email", "url", "user_comments"), "Needs the `personal_data` permission."),
}
_VALUES = {
    name.upper(): strawberry.enum_value(
        name, description=_MEANINGS.get(name, f"The crash's {name.replace('_', ' ')}.")
    )
    for name in counting.FIELDS
}
CrashField: Any = strawberry.enum(
    cast(Any, Enum)("CrashField", _VALUES), description="What crashes can be grouped by."
)
Matching = Annotated[CrashFilter | None, about("Count only the crashes that match.")]


@strawberry.enum(description="The length of a histogram's intervals.")
class HistogramInterval(Enum):
    HOUR = strawberry.enum_value("hour", description="A UTC hour.")
    DAY = strawberry.enum_value("day", description="A UTC day.")


@strawberry.enum(description="The order of groups. Texts sort by code point, and null comes last.")
class CrashGroupOrder(Enum):
    COUNT = strawberry.enum_value("count", description="The largest first, then by their values.")
    VALUES = strawberry.enum_value("values", description="By their values.")


@strawberry.type
class Counted:
    crashes: int = plain("Its crashes.", name="count")
    share: float = plain("Its part of the crashes in all the groups of its level, from 0 to 1.")
    installations: int = link(
        counting.installations,
        description="How many installations they came from, as told by their times of installation.",
    )


@strawberry.type(description="The crashes that have the same values in some fields.")
class CrashGroup(Counted):
    values: list[str | None] = plain("Those values as text, in the order of `by`.")
    place: int = plain("Its place in the order, from 1.", name="rank")
    windows_count: int = plain("Those on Windows.")
    mac_count: int = plain("Those on macOS.")
    linux_count: int = plain("Those on Linux.")
    solaris_count: int = plain("Those on Solaris.")
    hang_count: int = plain("Those that are hangs.")
    plugin_count: int = plain("Those of a plugin's process.")
    content_count: int = plain("Those of a content process.")
    startup_count: int = plain("Those in the first minute of running.")
    distinct_hangs: int = link(
        counting.distinct_hangs, description="How many hangs they tell of; one may have two reports."
    )
    newest: links.Crash | None = link(counting.newest, description="The one that arrived last.")


@strawberry.type(description="Some of the groups.")
class CrashGroups:
    nodes: list[CrashGroup] = plain("The groups asked for.")
    total_count: int = plain("How many groups there are.")


@strawberry.type(description="The crashes of a facet that have one value in a second field.")
class CrashSubfacet(Counted):
    value: str | None = plain("That value, as text.")


@strawberry.type(description="The crashes that have one value in a field.")
class CrashFacet(Counted):
    value: str | None = plain("That value, as text.")
    parts: list[CrashSubfacet] = plain("Its most frequent values of `subfield`.", name="facets")


@strawberry.type(description="The crashes that arrived in one interval.")
class CrashInterval(Counted):
    start: datetime = plain("When the interval begins.")


@strawberry.type(description="A value that a signature's crashes have more often than others do.")
class CrashCorrelation:
    field: CrashField = plain("The field.")
    value: str = plain("The value.")
    crashes: int = plain("The signature's crashes that have it.", name="count")
    share: float = plain("Their part of the signature's crashes.")
    overall_share: float = plain("The part of all the compared crashes that have it.")


@strawberry.type(description="One signature in a ranking.")
class RankedSignature:
    signature: links.Signature | None = link(
        reading.signature_by_id, "signature_id", description="The signature; null for crashes that have none."
    )
    current: CrashGroup = plain("Its crashes in the span.")
    previous: CrashGroup | None = plain(
        "Its crashes in the span before; null unless it was among the `first` then."
    )


@strawberry.type(description="A version's top crashers.")
class CrashRanking:
    since: date = plain("The span's first day.")
    until: date = plain("Its last: the latest day with crashes, or else the day before the one asked for.")
    signatures: list[RankedSignature] = plain("The signatures, most frequent first.")


@strawberry.type
class CountQueries:
    @computed("Crashes counted by the values of up to four fields. With no field, all are one group.")
    async def crash_groups(
        self,
        info: Info,
        by: Annotated[list[CrashField], about("The fields.")],
        filter: Matching = None,
        order: Annotated[CrashGroupOrder, about("The groups' order.")] = CrashGroupOrder.COUNT,
        first: First = 100,
        offset: Annotated[int, about("How many groups to pass over.")] = 0,
    ) -> CrashGroups:
        fields, by_count = [each.value for each in by], order is CrashGroupOrder.COUNT
        found: Any = await counting.grouped(info.context, as_filter(filter), fields, first, offset, by_count)
        return CrashGroups(nodes=found.nodes, total_count=found.total_count)

    @computed("A field's most frequent values, and within each those of a second field.")
    async def crash_facets(
        self,
        info: Info,
        field: Annotated[CrashField, about("The field.")],
        filter: Matching = None,
        first: First = counting.DEFAULT_FACETS,
        subfield: Annotated[CrashField | None, about("The second field.")] = None,
        subfirst: First = counting.DEFAULT_FACETS,
    ) -> list[CrashFacet]:
        inner = subfield.value if subfield else None
        found: list[Any] = await counting.facets(
            info.context, as_filter(filter), field.value, first, inner, subfirst
        )
        return found

    @computed("Crashes by their time of arrival, earliest first. Empty intervals are left out.")
    async def crash_histogram(
        self,
        info: Info,
        interval: Annotated[HistogramInterval, about("The intervals' length.")],
        filter: Matching = None,
    ) -> list[CrashInterval]:
        found: list[Any] = await counting.histogram(info.context, as_filter(filter), str(interval.value))
        return found

    @computed("A version's most frequent signatures, beside those of the span before.")
    async def crash_ranking(
        self,
        info: Info,
        product: Annotated[str, about("The product.")],
        version: Annotated[str, about("The version, which need not be registered.")],
        filter: Matching = None,
        days: Annotated[int, about("How many days each span has.")] = 7,
        until: Annotated[date | None, about("The latest day to end on; today if left out.")] = None,
        first: First = 100,
        by_build_day: Annotated[
            bool, about("Whether the spans are of builds' days, and not of arrivals.")
        ] = False,
    ) -> CrashRanking:
        found: Any = await ranking.ranking(
            info.context, product, version, as_filter(filter), days, until, first, by_build_day
        )
        return CrashRanking(since=found.since, until=found.until, signatures=found.signatures)
