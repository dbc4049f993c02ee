"""Facts about the database as a whole."""

from datetime import date

from sqlalchemy import delete, exists, insert, or_, select

from db.database import Connection
from db.tables import metadata
from db.tables.bugs import bug_field_values
from db.tables.installation import demo, throttles

_NOT_USERS_DATA = (bug_field_values, throttles)


async def is_empty(conn: Connection) -> bool:
    tables = [table for table in metadata.sorted_tables if table not in _NOT_USERS_DATA]
    return not await conn.scalar(select(or_(*(exists().select_from(table) for table in tables))))


async def demo_day(conn: Connection) -> date | None:
    return (await conn.scalars(select(demo.c.last_day))).first()


async def set_demo_day(conn: Connection, day: date) -> None:
    await conn.execute(delete(demo))
    await conn.execute(insert(demo).values(last_day=day))


async def refresh_statistics(conn: Connection, *tables: str) -> None:
    """Tell the planner of a load now. Autovacuum comes later, and never for a partitioned table."""
    await conn.exec_driver_sql(f"ANALYZE {', '.join(metadata.tables[name].name for name in tables)}")
