"""A version's crashes, users and feedback over a span of days. Crashes come from the daily counts."""

from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Date,
    DateTime,
    Double,
    FromClause,
    Integer,
    and_,
    cast,
    distinct,
    func,
    select,
    true,
)

from db.conditions import Expression, end_of, start_of
from db.crashes.membership import belongs, displayed_version
from db.crashes.queries import CRASHES
from db.database import Connection, Row
from db.feedback.queries import FEEDBACK, mood_counts
from db.listing import Keys, Query, Relation, by_position
from db.products import version_table
from db.tables.base import Instant
from db.tables.crashes import crash_counts, crashes, signatures
from db.tables.feedback import feedback
from db.tables.products import active_users
from db.viewer import Viewer


class Span(NamedTuple):
    product_id: int
    version_name: str
    since: date
    until: date  # included


def _span_table(spans: Keys) -> FromClause:
    keys = [(*span, start_of(span.since), end_of(span.until)) for span in spans]
    return version_table(keys, since=Date(), until=Date(), start=Instant, end=Instant)


def _counts_in(span: FromClause) -> ColumnElement[bool]:
    return and_(belongs(crash_counts, span), crash_counts.c.day.between(span.c.since, span.c.until))


def _users_in(span: FromClause) -> ColumnElement[bool]:
    return and_(
        active_users.c.product_id == span.c.product_id,
        active_users.c.version == span.c.name,
        active_users.c.day.between(span.c.since, span.c.until),
        active_users.c.users > 0,
    )


def _feedback_in(span: FromClause) -> ColumnElement[bool]:
    return and_(
        feedback.c.product_id == span.c.product_id,
        feedback.c.version == span.c.name,
        feedback.c.created.between(span.c.start, span.c.end),
    )


def _crashes_in(span: FromClause) -> ColumnElement[bool]:
    return and_(belongs(crashes, span), crashes.c.date_processed.between(span.c.start, span.c.end))


CRASHES_IN_SPAN = Relation(CRASHES, _span_table, _crashes_in)
FEEDBACK_IN_SPAN = Relation(FEEDBACK, _span_table, _feedback_in)


def _total(amount: Expression, only: ColumnElement[bool] = true()) -> Expression:  # noqa: B008
    return cast(func.coalesce(func.sum(amount).filter(only), 0), BigInteger)


async def _for_each(conn: Connection, span: FromClause, query: Query) -> list[Row]:
    each = query.correlate(span).lateral()
    return list(
        await conn.execute(
            select(each, span.c.position).join_from(span, each, true()).order_by(span.c.position)
        )
    )


async def crash_totals(conn: Connection, viewer: Viewer, spans: Keys) -> list[Row]:
    span = _span_table(spans)
    days_with_users = select(active_users.c.day).where(_users_in(span)).correlate(span)
    user_days = (
        select(cast(func.sum(active_users.c.users), BigInteger)).where(_users_in(span)).correlate(span)
    )
    totals = select(
        _total(crash_counts.c.crashes).label("crash_count"),
        _total(crash_counts.c.crashes, crash_counts.c.day.in_(days_with_users)).label("crashes_on_user_days"),
        user_days.scalar_subquery().label("user_days"),
    )
    return await _for_each(conn, span, totals.where(_counts_in(span)))


async def feedback_totals(conn: Connection, viewer: Viewer, spans: Keys) -> list[Row]:
    span = _span_table(spans)
    return await _for_each(conn, span, select(*mood_counts()).where(_feedback_in(span)))


async def top_crashers(conn: Connection, viewer: Viewer, spans: Keys, limit: int) -> list[list[Row]]:
    span = _span_table(spans)
    count = _total(crash_counts.c.crashes)
    by_signature = (
        select(
            crash_counts.c.signature_id, count.label("crashes"), func.sum(count).over().label("all_crashes")
        )
        .where(_counts_in(span))
        .group_by(crash_counts.c.signature_id)
        .correlate(span)
        .lateral()
    )
    order = (by_signature.c.crashes.desc(), signatures.c.text.collate("C"))
    ranked = select(by_signature, signatures, func.row_number().over(order_by=order).label("rank"))
    top = ranked.join_from(by_signature, signatures, signatures.c.id == by_signature.c.signature_id)
    rows = await _for_each(conn, span, top.order_by(*order).limit(limit))
    return by_position(sorted(rows, key=lambda row: row.rank), spans)


async def other_versions_with(conn: Connection, viewer: Viewer, keys: Keys) -> list[list[str]]:
    """For keys of (product id, version name, signature id), the product's other versions that crash so."""
    wanted = version_table(keys, signature_id=BigInteger())
    sightings = (
        select(
            *(
                crash_counts.c[n]
                for n in ("product_id", "version", "base_version", "release_channel", "build_id")
            )
        )
        .where(
            crash_counts.c.signature_id == wanted.c.signature_id,
            crash_counts.c.product_id == wanted.c.product_id,
        )
        .distinct()
        .correlate(wanted)
        .lateral()
    )
    names = select(func.array_agg(distinct(displayed_version(sightings))).label("names")).select_from(
        sightings
    )
    return [
        row.names or [] for row in await _for_each(conn, wanted, names.where(~belongs(sightings, wanted)))
    ]


async def daily(conn: Connection, viewer: Viewer, spans: Keys) -> list[list[Row]]:
    """A row for every day of each span. A day without a user count has null users, and no rate."""
    span = _span_table(spans)
    offsets = (
        func.generate_series(0, span.c.until - span.c.since, type_=Integer())
        .table_valued("value")
        .render_derived()
        .lateral()
    )
    days = (
        select(span, (span.c.since + cast(offsets.c.value, Integer)).label("day"))
        .join_from(span, offsets, true())
        .subquery()
    )
    midnight = func.timezone("UTC", cast(days.c.day, DateTime()), type_=Instant)
    crashed = select(_total(crash_counts.c.crashes).label("crash_count")).where(
        belongs(crash_counts, days), crash_counts.c.day == days.c.day
    )
    used = select(cast(func.sum(active_users.c.users), BigInteger).label("users")).where(
        _users_in(days), active_users.c.day == days.c.day
    )
    said = select(*mood_counts()).where(
        _feedback_in(days),
        feedback.c.created >= midnight,
        feedback.c.created < midnight + timedelta(hours=24),
    )
    crashes_, users, moods = (each.correlate(days).lateral() for each in (crashed, used, said))
    rate = cast(crashes_.c.crash_count, Double) * 100 / cast(users.c.users, Double)
    query = select(days.c.position, days.c.day, crashes_, users, moods, rate.label("crashes_per_100_users"))
    joined = days.join(crashes_, true()).join(users, true()).join(moods, true())
    return by_position(await conn.execute(query.select_from(joined).order_by(days.c.day)), spans)
