"""A version's crashes, users and feedback over a span of days. Crashes come from the daily counts."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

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
    func,
    literal_column,
    select,
    true,
)

from db.conditions import Expression, end_of, start_of
from db.crashes.membership import belongs
from db.crashes.queries import CRASHES
from db.crashes.trends import versions_with
from db.database import Connection, Row
from db.feedback.queries import FEEDBACK, mood_counts
from db.listing import Keys, Query, Relation, by_position
from db.products import VersionKeys
from db.tables.base import Instant
from db.tables.crashes import crash_totals, crashes, signature_totals, signatures
from db.tables.feedback import feedback
from db.tables.products import active_users
from db.viewer import Viewer


class Span(NamedTuple):
    product_id: int
    version_name: str
    since: date
    until: date  # included


class _Spans(VersionKeys):
    def parameters(self, keys: Keys) -> dict[str, Any]:
        return super().parameters([(*span, start_of(span.since), end_of(span.until)) for span in keys])


_SPANS = _Spans(since=Date(), until=Date(), start=Instant, end=Instant)
_SIGNATURES_IN_VERSIONS = VersionKeys(signature_id=BigInteger())


def _totals_in(span: FromClause) -> ColumnElement[bool]:
    return and_(belongs(crash_totals, span), crash_totals.c.day.between(span.c.since, span.c.until))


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


CRASHES_IN_SPAN = Relation(CRASHES, _SPANS, _crashes_in)
FEEDBACK_IN_SPAN = Relation(FEEDBACK, _SPANS, _feedback_in)


def _total(amount: Expression, only: ColumnElement[bool] = true()) -> Expression:  # noqa: B008
    return cast(func.coalesce(func.sum(amount).filter(only), 0), BigInteger)


def _for_each(span: FromClause, query: Query) -> Query:
    each = query.correlate(span).lateral()
    return select(each, span.c.position).join_from(span, each, true()).order_by(span.c.position)


async def totals(conn: Connection, viewer: Viewer, spans: Keys) -> Sequence[Row]:
    return await _SPANS.rows(conn, spans, _totals)


def _totals(span: FromClause) -> Query:
    days_with_users = select(active_users.c.day).where(_users_in(span)).correlate(span)
    user_days = (
        select(cast(func.sum(active_users.c.users), BigInteger)).where(_users_in(span)).correlate(span)
    )
    sums = select(
        _total(crash_totals.c.crashes).label("crash_count"),
        _total(crash_totals.c.crashes, crash_totals.c.day.in_(days_with_users)).label("crashes_on_user_days"),
        user_days.scalar_subquery().label("user_days"),
    )
    return _for_each(span, sums.where(_totals_in(span)))


async def moods(conn: Connection, viewer: Viewer, spans: Keys) -> Sequence[Row]:
    return await _SPANS.rows(conn, spans, _moods)


def _moods(span: FromClause) -> Query:
    return _for_each(span, select(*mood_counts()).where(_feedback_in(span)))


async def top_crashers(conn: Connection, viewer: Viewer, spans: Keys, limit: int) -> list[list[Row]]:
    return by_position(await _SPANS.rows(conn, spans, _top_crashers, limit), spans)


def _top_crashers(span: FromClause, limit: int) -> Query:
    size, count = literal_column(f"{limit:d}", Integer), func.sum(signature_totals.c.crashes)
    # Ties go by the text, which is read only for those that may be among the first.
    contenders = (
        select(signature_totals.c.signature_id, count.label("crashes"))
        .join_from(crash_totals, signature_totals, signature_totals.c.total_id == crash_totals.c.id)
        .where(_totals_in(span), signature_totals.c.signature_id.is_not(None))
        .group_by(signature_totals.c.signature_id)
        .order_by(count.desc())
        .fetch(size, with_ties=True)
        .correlate(span)
        .lateral()
    )
    all_crashes = select(_total(crash_totals.c.crashes)).where(_totals_in(span)).correlate(span)
    order = (contenders.c.crashes.desc(), signatures.c.text.collate("C"))
    ranked = select(
        signatures,
        contenders.c.crashes,
        all_crashes.scalar_subquery().label("all_crashes"),
        func.row_number().over(order_by=order).label("rank"),
    ).join_from(contenders, signatures, signatures.c.id == contenders.c.signature_id)
    top = _for_each(span, ranked.order_by(*order).limit(size))
    return top.order_by(top.selected_columns.rank)


async def other_versions_with(conn: Connection, viewer: Viewer, keys: Keys) -> list[list[str]]:
    """For keys of (product id, version name, signature id), the product's other versions that crash so."""
    return [row.names or [] for row in await _SIGNATURES_IN_VERSIONS.rows(conn, keys, _other_versions)]


def _other_versions(wanted: FromClause) -> Query:
    names = versions_with(
        wanted.c.signature_id,
        lambda seen: and_(seen.c.product_id == wanted.c.product_id, ~belongs(seen, wanted)),
    )
    return select(names.label("names")).select_from(wanted).order_by(wanted.c.position)


async def daily(conn: Connection, viewer: Viewer, spans: Keys) -> list[list[Row]]:
    """A row for every day of each span. A day without a user count has null users, and no rate."""
    return by_position(await _SPANS.rows(conn, spans, _daily), spans)


def _daily(span: FromClause) -> Query:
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
    crashed = select(_total(crash_totals.c.crashes).label("crash_count")).where(
        belongs(crash_totals, days), crash_totals.c.day == days.c.day
    )
    used = select(cast(func.sum(active_users.c.users), BigInteger).label("users")).where(
        _users_in(days), active_users.c.day == days.c.day
    )
    said = select(*mood_counts()).where(
        _feedback_in(days),
        feedback.c.created >= midnight,
        feedback.c.created < midnight + timedelta(hours=24),
    )
    crashes_, users, moods_ = (each.correlate(days).lateral() for each in (crashed, used, said))
    rate = cast(crashes_.c.crash_count, Double) * 100 / cast(users.c.users, Double)
    query = select(days.c.position, days.c.day, crashes_, users, moods_, rate.label("crashes_per_100_users"))
    joined = days.join(crashes_, true()).join(users, true()).join(moods_, true())
    return query.select_from(joined).order_by(days.c.day)
