"""What is known of signatures over time, for many at once."""

from collections.abc import Callable

from sqlalchemy import ARRAY, BigInteger, ColumnElement, Date, FromClause, Text, cast, distinct, func, select

from db.conditions import Expression, Filter, all_of
from db.crashes import filters
from db.crashes.membership import displayed_version
from db.database import Connection, Row
from db.listing import Keys, by_position, key_table
from db.products import named_any_of
from db.tables.base import Instant
from db.tables.crashes import REPORTED, crash_counts, crashes
from db.viewer import Viewer


async def first_seen(conn: Connection, viewer: Viewer, signature_ids: Keys) -> list[Row]:
    wanted = key_table(signature_ids, id=BigInteger())
    first = select(func.min(crashes.c.date_processed, type_=Instant)).where(
        crashes.c.signature_id == wanted.c.id
    )
    return list(
        await conn.scalars(select(first.scalar_subquery()).select_from(wanted).order_by(wanted.c.position))
    )


def versions_with(
    signature_id: Expression, is_wanted: Callable[[FromClause], ColumnElement[bool]]
) -> Expression:
    """The names of the versions that have had a signature; null for none. `is_wanted` reads `REPORTED` columns."""
    sightings = (
        select(*crash_counts.c[REPORTED])
        .where(crash_counts.c.signature_id == signature_id)
        .distinct()
        .correlate_except(crash_counts)
        .subquery()
    )
    names = select(func.array_agg(distinct(displayed_version(sightings)), type_=ARRAY(Text())))
    return (
        names.select_from(sightings).where(is_wanted(sightings)).correlate_except(sightings).scalar_subquery()
    )


async def version_names(
    conn: Connection, viewer: Viewer, signature_ids: Keys, product: str
) -> list[list[str]]:
    wanted = key_table(signature_ids, id=BigInteger())
    names = versions_with(wanted.c.id, lambda seen: named_any_of(seen.c.product_id, [product]))
    found = await conn.scalars(select(names).select_from(wanted).order_by(wanted.c.position))
    return [each or [] for each in found]


async def daily(conn: Connection, viewer: Viewer, signature_ids: Keys, given: Filter) -> list[list[Row]]:
    wanted = key_table(signature_ids, id=BigInteger())
    day = cast(crash_counts.c.day, Date).label("day")
    query = select(
        wanted.c.position, day, cast(func.sum(crash_counts.c.crashes), BigInteger).label("crashes")
    )
    query = query.where(crash_counts.c.signature_id == wanted.c.id, all_of(filters.OF_COUNTS, given))
    return by_position(
        await conn.execute(query.group_by(wanted.c.position, day).order_by(day)), signature_ids
    )
