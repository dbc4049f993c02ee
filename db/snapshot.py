"""Reading the whole database as it was at one moment, while others write."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from db.database import Connection, Database

# Whatever the server's or the role's own settings are.
_SETTINGS = {
    "TimeZone": "UTC",
    "DateStyle": "ISO",
    "IntervalStyle": "postgres",
    "extra_float_digits": "3",
    "statement_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
}


@asynccontextmanager
async def snapshot(database: Database) -> AsyncIterator[Connection]:
    """The moment is that of the first query."""
    async with database.transaction() as conn:
        await conn.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        await use_portable_settings(conn)
        yield conn


async def use_portable_settings(conn: Connection) -> None:
    for name, value in _SETTINGS.items():
        await conn.exec_driver_sql(f"SET LOCAL {name} = '{value}'")
