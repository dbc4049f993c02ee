"""What is known of signatures over time, for many at once."""

from sqlalchemy import BigInteger, Date, cast, distinct, func, select, true

from db.conditions import Filter, all_of
from db.crashes import filters
from db.crashes.membership import displayed_version
from db.database import Connection, Row
from db.listing import Keys, by_position, key_table
from db.products import named_any_of
from db.tables.base import Instant
from db.tables.crashes import crash_counts, crashes
from db.viewer import Viewer


async def first_seen(conn: Connection, viewer: Viewer, signature_ids: Keys) -> list[Row]:
    wanted = key_table(signature_ids, id=BigInteger())
    first = select(func.min(crashes.c.date_processed, type_=Instant)).where(
        crashes.c.signature_id == wanted.c.id
    )
    return list(
        await conn.scalars(select(first.scalar_subquery()).select_from(wanted).order_by(wanted.c.position))
    )


async def version_names(
    conn: Connection, viewer: Viewer, signature_ids: Keys, product: str
) -> list[list[str]]:
    wanted = key_table(signature_ids, id=BigInteger())
    reported = (
        crash_counts.c[n] for n in ("product_id", "version", "base_version", "release_channel", "build_id")
    )
    own = select(*reported).where(
        crash_counts.c.signature_id == wanted.c.id, named_any_of(crash_counts.c.product_id, [product])
    )
    sightings = own.distinct().correlate(wanted).lateral()
    query = select(wanted.c.position, func.array_agg(distinct(displayed_version(sightings))).label("names"))
    rows = await conn.execute(query.join_from(wanted, sightings, true()).group_by(wanted.c.position))
    return [found[0].names if found else [] for found in by_position(rows, signature_ids)]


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
