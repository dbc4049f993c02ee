"""Writing crashes, and with them their partitions and daily counts."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import FromClause, Table, delete, func, literal_column, select, text
from sqlalchemy.dialects.postgresql import insert

from db import bulk, events, products, version_names
from db.bulk import Values
from db.conditions import any_of, utc_day
from db.crashes import signatures
from db.database import Connection
from db.locks import Lock, hold
from db.tables.crashes import COUNTED_BY, crash_counts, crashes

STARTUP_SECONDS = 60
OS_FAMILIES = ("windows", "mac", "linux", "solaris")
_staged = bulk.staging_table("staged_crashes", crashes.columns)


async def store(conn: Connection, rows: Sequence[Values]) -> None:
    """Store crashes, each replacing the one that has its uuid and keeping its id.

    No index can span the partitions, so writers of uuids that may exist must take turns.
    """
    prepared = await _prepare(conn, rows)
    await bulk.create(conn, _staged)
    await bulk.copy(conn, _staged, prepared)
    await _move_in(conn, _staged)


async def store_one(conn: Connection, row: Values) -> None:
    """Like `store`, without the temporary table, of which a worker would make millions."""
    [prepared] = await _prepare(conn, [row])
    values = {name: value for name, value in prepared.items() if name in crashes.c and value is not None}
    like_it = select(crash_counts).filter_by(
        signature_id=prepared["signature_id"], product_id=prepared["product_id"]
    )
    if prepared["id"] is None and not await conn.scalar(select(like_it.exists())):
        await events.publish(conn, "first_crash", prepared["uuid"])
    added = insert(crashes).values(values).returning(crashes).cte("added")
    await conn.execute(_count(added, +1))


async def _prepare(conn: Connection, rows: Sequence[Values]) -> Iterable[Values]:
    """Make way for crashes, and give them with the columns that follow from the others."""
    latest = {row["uuid"]: row for row in rows}.values()
    product_ids = await products.ensure(conn, (row["product"] for row in latest), "in_crash_reports")
    signature_ids = await signatures.ensure(
        conn, (r["signature"] for r in latest if r["signature"] is not None)
    )
    await ensure_partitions(conn, (row["date_processed"] for row in latest))
    kept_ids = await _remove(conn, [row["uuid"] for row in latest])
    return (
        {
            **row,
            "id": kept_ids.get(row["uuid"]),
            "product_id": product_ids[row["product"]],
            "signature_id": signature_ids.get(row["signature"]),
            "base_version": version_names.parse(row["version"]).base_version,
            "os_family": os_family(row["os_name"]),
        }
        for row in latest
    )


def os_family(os_name: str | None) -> str | None:
    lowered = (os_name or "").lower()
    return next((family for family in OS_FAMILIES if lowered.startswith(family)), None)


async def ensure_partitions(conn: Connection, instants: Iterable[datetime]) -> None:
    for year, month in sorted({instant.astimezone(UTC).timetuple()[:2] for instant in instants}):
        name = f"crashes_{year:04}_{month:02}"
        if await _exists(conn, name):
            continue
        await hold(conn, Lock.CRASH_PARTITIONS)
        if not await _exists(conn, name):
            start, end = (datetime(year + m // 12, m % 12 + 1, 1, tzinfo=UTC) for m in (month - 1, month))
            # In two steps, because CREATE TABLE ... PARTITION OF would block readers until we commit.
            await conn.exec_driver_sql(f"CREATE TABLE {name} (LIKE crashes)")
            await conn.exec_driver_sql(
                f"ALTER TABLE crashes ATTACH PARTITION {name} FOR VALUES FROM ('{start}') TO ('{end}')"
            )


async def _exists(conn: Connection, table: str) -> bool:
    query = text(
        "SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = :name)"
    )
    return bool(await conn.scalar(query, {"name": table}))


async def _remove(conn: Connection, uuids: list[str]) -> dict[str, int]:
    gone = delete(crashes).where(any_of(crashes.c.uuid)(uuids)).returning(crashes).cte("gone")
    uncounted = _count(gone, -1).cte("uncounted")
    ids = {row.uuid: row.id for row in await conn.execute(select(gone.c.uuid, gone.c.id).add_cte(uncounted))}
    if ids:
        await conn.execute(delete(crash_counts).where(crash_counts.c.crashes == literal_column("0")))
    return ids


async def _move_in(conn: Connection, staged: Table) -> None:
    moved = delete(staged).returning(staged).cte("moved")
    values = [func.coalesce(c, func.nextval("crash_ids")) if c.name == "id" else c for c in moved.c]
    counted = _count(moved, +1).cte("counted")
    await conn.execute(insert(crashes).from_select(moved.c.keys(), select(*values)).add_cte(counted))


def _count(source: FromClause, sign: int) -> Any:
    """Add these crashes to the daily counts, or take them away."""
    derived = {"day": utc_day(source.c.date_processed), "is_hang": source.c.hang_id.is_not(None)}
    key = [derived[name] if name in derived else source.c[name] for name in COUNTED_BY]
    totals = {
        "crashes": func.count(),
        "startup_crashes": func.count().filter(source.c.uptime < STARTUP_SECONDS),
    }
    groups = select(*key, *(sign * total for total in totals.values())).group_by(*key).order_by(*key)
    statement = insert(crash_counts).from_select([*COUNTED_BY, *totals], groups)
    sums = {name: crash_counts.c[name] + statement.excluded[name] for name in totals}
    return statement.on_conflict_do_update(index_elements=COUNTED_BY, set_=sums)
