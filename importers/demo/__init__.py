"""Loading the demo, and keeping it dated up to today."""

from datetime import UTC, date, datetime

import db.products
from db import installation
from db.database import Connection, Database
from db.locks import Lock, hold
from importers.demo import story
from importers.loading import load
from importers.rows import Record
from resolvers.accounts import managing
from resolvers.errors import Code, Refused

LOGIN = "demo"


async def load_demo(database: Database, today: date | None = None) -> str:
    """Make sure that the database holds the demo, and give a new key of its admin."""
    now = datetime.now(UTC)
    today = today or now.date()
    async with database.transaction() as conn:
        await hold(conn, Lock.IMPORT)
        last_day = await installation.demo_day(conn)
        if last_day is None and not await installation.is_empty(conn):
            raise Refused.because(
                Code.FORBIDDEN,
                "This database holds other data, so the demo stays out. Unset SHIPGRAPH_DATABASE_URL and "
                "SHIPGRAPH_DATA_DIR, or point them at an empty place.",
            )
        if last_day is None:
            await _load(conn, story.measurements(today, now) | story.decisions(today), today)
            return await managing.add(conn, LOGIN, password=None, admin=True, real_name="Demo admin")
        if last_day != today and list(await db.products.ids_by_exact_name(conn)) == [story.PRODUCT]:
            # The same crashes and feedback, on later days. What visitors did to rules and bugs stays.
            await db.products.forget_active_users(conn, story.PRODUCT)
            await _load(conn, story.measurements(today, now), today)
        return await managing.issue_key(conn, LOGIN, "printed at start")


async def _load(conn: Connection, rows_by_kind: story.Rows, today: date) -> None:
    for kind, rows in rows_by_kind.items():
        await load(conn, kind, (Record(line, row) for line, row in enumerate(rows, 1)))
    await installation.set_demo_day(conn, today)
