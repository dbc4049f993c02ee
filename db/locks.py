"""Advisory locks, each held until its transaction ends."""

from enum import IntEnum

from sqlalchemy import func, select

from db.database import Connection

_NAMESPACE = 0x53484950  # "SHIP"


class Lock(IntEnum):
    MIGRATION = 1
    IMPORT = 2
    CRASH_PARTITIONS = 3
    UPDATE_SETTINGS = 4  # rules, releases, permissions and roles
    CAMPAIGNS = 5


async def hold(conn: Connection, lock: Lock) -> None:
    await conn.execute(select(func.pg_advisory_xact_lock(_NAMESPACE, int(lock))))


async def try_to_share(conn: Connection, lock: Lock) -> bool:
    """Keep out whoever would `hold` it, unless they have it already."""
    return bool(await conn.scalar(select(func.pg_try_advisory_xact_lock_shared(_NAMESPACE, int(lock)))))
