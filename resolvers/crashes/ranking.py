"""A version's top crashers, beside those of the span before."""

import asyncio
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from db.crashes.groups import Grouping
from resolvers.context import Context
from resolvers.crashes import counting
from resolvers.crashes.counting import Group
from resolvers.errors import invalid
from resolvers.paging import DEFAULT_PAGE, LARGEST_PAGE, checked_size
from resolvers.reading import Filter


class Ranked(NamedTuple):
    signature_id: int | None
    current: Group
    previous: Group | None


class Ranking(NamedTuple):
    since: date
    until: date
    signatures: list[Ranked]


async def ranking(
    context: Context,
    product: str,
    version: str,
    given: Filter,
    days: int,
    until: date | None,
    first: int | None,
    by_build_day: bool,
) -> Ranking:
    """It ends with the version's last day of crashes up to `until`, so that old data is ranked too."""
    asked, size = until or datetime.now(UTC).date(), checked_size(first, DEFAULT_PAGE)
    own = (("products", (product,)), ("versions", (version,)))
    with_crashes = await counting.read(
        context, Grouping((*own, ("day", (("lte", asked),))), ("day",), LARGEST_PAGE, by_count=False)
    )
    if (
        not 0
        < 2 * days
        < (last_ordinal := with_crashes[-1].start.toordinal() if with_crashes else asked.toordinal() - 1)
    ):
        raise invalid("days", "There must be at least one day, and both spans must lie within the calendar.")
    last = date.fromordinal(last_ordinal)

    async def ranked(end: date) -> list[Group]:
        span = ("build_day" if by_build_day else "day", (("gt", end - timedelta(days)), ("lte", end)))
        matching = (*own, span, ("all", (given,)))
        return await counting.read(
            context, Grouping(matching, ("signature",), size, with_parts=True), alone=True
        )

    current, previous = await asyncio.gather(ranked(last), ranked(last - timedelta(days)))
    before = {group.key_0: group for group in previous}
    return Ranking(
        last - timedelta(days - 1), last, [Ranked(g.key_0, g, before.get(g.key_0)) for g in current]
    )
