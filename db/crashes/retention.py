"""Forgetting old crashes."""

from datetime import date

from sqlalchemy import delete, text

from db.conditions import start_of
from db.crashes import counts
from db.database import Connection
from db.tables.crashes import crashes, submissions

_PARTITIONS = text(
    "SELECT inhrelid::regclass::text FROM pg_inherits WHERE inhparent = 'crashes'::regclass ORDER BY 1"
)


async def forget_before(conn: Connection, day: date) -> None:
    """Delete the crashes of earlier days, with their counts, submissions and minidumps."""
    await conn.execute(delete(submissions).where(submissions.c.queued < start_of(day)))
    await counts.forget_before(conn, day)
    this_month = crashes.c.date_processed >= start_of(day.replace(day=1))
    await conn.execute(delete(crashes).where(this_month, crashes.c.date_processed < start_of(day)))
    # Last, as dropping a month keeps all readers out until we commit.
    for name in list(await conn.scalars(_PARTITIONS)):
        if name < f"crashes_{day:%Y_%m}":
            await conn.exec_driver_sql(f"DROP TABLE {name}")
