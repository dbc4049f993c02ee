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


async def hold(conn: Connection, lock: Lock) -> None:
    await conn.execute(select(func.pg_advisory_xact_lock(_NAMESPACE, int(lock))))
