"""Writing crashes, and with them their partitions and daily counts."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, TypeAlias

from sqlalchemy import delete, select, text

from db import bulk, events, products, version_names
from db.conditions import any_of
from db.crashes import signatures
from db.crashes.counts import DECIDING, Tally
from db.database import Connection
from db.locks import Lock, hold
from db.tables.crashes import crash_counts, crashes

# Its columns, with names for its `product` and `signature`. Storing it adds the columns that follow from those.
Crash: TypeAlias = dict[str, Any]

OS_FAMILIES = ("windows", "mac", "linux", "solaris")
_WITHOUT_ID = [name for name in crashes.c.keys() if name != "id"]  # noqa: SIM118


async def store(conn: Connection, given: Sequence[Crash], tally: Tally) -> None:
    """Store crashes, each replacing the one that has its uuid and keeping its id. The caller saves the tally.

    No index can span the partitions, so writers of uuids that may exist must take turns.
    """
    await _write(conn, await _prepare(conn, given, tally), tally)


async def store_processed(conn: Connection, crash: Crash) -> None:
    """Store and count one crash, and tell subscribers if it is the product's first with its signature."""
    tally = Tally()
    await _prepare(conn, [crash], tally)
    like_it = select(crash_counts).filter_by(
        signature_id=crash["signature_id"], product_id=crash["product_id"]
    )
    if crash["id"] is None and not await conn.scalar(select(like_it.exists())):
        await events.publish(conn, "first_crash", crash["uuid"])
    await _write(conn, [dict.fromkeys(_WITHOUT_ID) | crash], tally)
    await tally.save(conn)


async def _prepare(conn: Connection, given: Sequence[Crash], tally: Tally) -> list[Crash]:
    """Make way for crashes, and complete the last of each uuid."""
    latest = list({crash["uuid"]: crash for crash in given}.values())
    product_ids = await products.ensure(conn, (crash["product"] for crash in latest), "in_crash_reports")
    signature_ids = await signatures.ensure(conn, {crash["signature"] for crash in latest} - {None})
    await ensure_partitions(conn, (crash["date_processed"] for crash in latest))
    kept_ids = await _remove(conn, [crash["uuid"] for crash in latest], tally)
    for crash in latest:
        crash["id"] = kept_ids.get(crash["uuid"])
        crash["product_id"] = product_ids[crash["product"]]
        crash["signature_id"] = signature_ids.get(crash["signature"])
        crash["base_version"] = version_names.parse(crash["version"]).base_version
        crash["os_family"] = os_family(crash["os_name"])
    return latest


async def _remove(conn: Connection, uuids: list[str], tally: Tally) -> dict[str, int]:
    """The ids of those that there were."""
    removal = delete(crashes).where(any_of(crashes.c.uuid)(uuids))
    result = await conn.execute(removal.returning(*crashes.c["uuid", "id", *DECIDING]))
    tally.count(gone := result.mappings().all(), -1)
    return {crash["uuid"]: crash["id"] for crash in gone}


async def _write(conn: Connection, prepared: Sequence[Crash], tally: Tally) -> None:
    await bulk.copy(conn, crashes, [crash for crash in prepared if crash["id"] is not None])
    await bulk.copy(conn, crashes, [crash for crash in prepared if crash["id"] is None], _WITHOUT_ID)
    tally.count(prepared, +1)


@lru_cache(maxsize=256)
def os_family(os_name: str | None) -> str | None:
    lowered = (os_name or "").lower()
    return next((family for family in OS_FAMILIES if lowered.startswith(family)), None)


async def ensure_partitions(conn: Connection, instants: Iterable[datetime]) -> None:
    days = {instant.astimezone(UTC).date() for instant in instants}
    for year, month in sorted({(day.year, day.month) for day in days}):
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
