"""Facts about the database as a whole."""

from datetime import date

from sqlalchemy import Table, delete, exists, insert, or_, select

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
    await conn.exec_driver_sql(f"ANALYZE {', '.join(_worth_analyzing(metadata.tables[n]) for n in tables)}")


def _worth_analyzing(table: Table) -> str:
    """Each partition is sampled in turn, so there the columns that choose no index are left to autovacuum."""
    if not table.dialect_options["postgresql"]["partition_by"]:
        return table.name
    indexed = {column.name for index in table.indexes for column in index.columns}
    return f"{table.name} ({', '.join(sorted(indexed))})"
