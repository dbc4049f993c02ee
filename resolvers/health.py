"""How a version is doing: its crashes and feedback over a span of days."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import db.health
from db import version_names
from db.health import Span
from resolvers import heavy
from resolvers.context import Context
from resolvers.crashes.reading import guarded
from resolvers.errors import invalid
from resolvers.feedback.reading import searchable
from resolvers.paging import checked_size
from resolvers.reading import PUBLIC, Row

__all__ = ["Span"]

DEFAULT_DAYS = 7
MOST_DAYS = 3660
DEFAULT_TOP_CRASHERS = 10

crashes = guarded(PUBLIC.page(db.health.CRASHES_IN_SPAN))
feedback = searchable(PUBLIC.page(db.health.FEEDBACK_IN_SPAN))


@dataclass(frozen=True)
class TopCrasher:
    span: Span
    signature: Row
    rank: int
    count: int
    share: float


def span(product_id: int, version_name: str, days: int | None, until: date | None) -> Span:
    days = DEFAULT_DAYS if days is None else days
    if not 1 <= days <= MOST_DAYS:
        raise invalid("days", f"`days` is {days}; it must be from 1 to {MOST_DAYS:,}.")
    until = until or datetime.now(UTC).date()
    if until.toordinal() < days:
        raise invalid("until", f"{days} days that end on {until} would begin before the year 1.")
    return Span(product_id, version_name, until - timedelta(days - 1), until)


async def crash_count(context: Context, span: Span) -> int:
    return int((await heavy.load(context, db.health.totals, span)).crash_count)


async def user_days(context: Context, span: Span) -> int | None:
    totals = await heavy.load(context, db.health.totals, span)
    return None if totals.user_days is None else int(totals.user_days)


async def crashes_per_100_users(context: Context, span: Span) -> float | None:
    """Days without a user count are left out on both sides, or they would inflate the rate."""
    totals = await heavy.load(context, db.health.totals, span)
    return 100 * totals.crashes_on_user_days / totals.user_days if totals.user_days else None


async def happy_count(context: Context, span: Span) -> int:
    return int((await heavy.load(context, db.health.moods, span)).happy_count)


async def sad_count(context: Context, span: Span) -> int:
    return int((await heavy.load(context, db.health.moods, span)).sad_count)


async def top_crashers(context: Context, span: Span, first: int | None) -> list[TopCrasher]:
    rows = await heavy.load(context, db.health.top_crashers, span, checked_size(first, DEFAULT_TOP_CRASHERS))
    return [TopCrasher(span, row, row.rank, row.crashes, row.crashes / int(row.all_crashes)) for row in rows]


async def is_new(context: Context, crasher: TopCrasher) -> bool:
    product_id, version_name, *_ = crasher.span
    others = await heavy.load(
        context, db.health.other_versions_with, (product_id, version_name, crasher.signature.id)
    )
    return all(version_names.sort_key(other) >= version_names.sort_key(version_name) for other in others)
