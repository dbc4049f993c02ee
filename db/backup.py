"""Copying every table out, and into an empty database, as COPY's text. It needs no superuser."""

import re
from collections.abc import AsyncIterable, Awaitable, Callable, Iterable

import asyncpg
from pydantic import BaseModel
from sqlalchemy import exc

from db import installation
from db.database import Connection, Row
from db.lending import driver_of
from db.locks import Lock, hold
from db.migrate import KNOWN, VERSION_TABLE, current_migration, upgrade
from db.snapshot import use_portable_settings
from db.tables import metadata

_BOUNDS = re.compile(r"DEFAULT|FOR VALUES FROM \('[-+:. \d]+'\) TO \('[-+:. \d]+'\)")
_HERE = "relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())"
_TABLES = f"SELECT relname FROM pg_class WHERE {_HERE} AND relkind IN ('r', 'p') AND NOT relispartition"
_PARTITIONS = f"""
    SELECT relname, (SELECT relname FROM pg_class WHERE oid = inhparent), pg_get_expr(relpartbound, oid)
    FROM pg_class JOIN pg_inherits ON inhrelid = oid
    WHERE {_HERE} AND relkind = 'r' AND relispartition ORDER BY 1
"""
# Each with the table that owns it, if any does.
_SEQUENCES = f"""
    SELECT relname, (
        SELECT (SELECT relname FROM pg_class WHERE oid = refobjid) FROM pg_depend
        WHERE objid = own.oid AND classid = 'pg_class'::regclass AND refclassid = classid
    )
    FROM pg_class AS own WHERE {_HERE} AND relkind = 'S' ORDER BY 1
"""
_FOREIGN_KEYS = f"""
    SELECT relname, conname, pg_get_constraintdef(pg_constraint.oid)
    FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
    WHERE {_HERE} AND contype = 'f' AND conparentid = 0
"""


class CannotRestore(Exception):
    """Its message is one line, written for the operator."""


class Partition(BaseModel):
    name: str
    parent: str
    bounds: str


class Contents(BaseModel):
    migration: str
    columns: dict[str, list[str]]  # by table, without those that Postgres works out
    rows: dict[str, int] = {}
    partitions: list[Partition]
    sequences: dict[str, int]  # the last number that each gave


async def describe(conn: Connection) -> Contents:
    """What a snapshot holds. This must be the first thing that it is asked."""
    # Dropping or emptying a table would show even in a snapshot, so those have to wait.
    await conn.exec_driver_sql(f"LOCK TABLE {_listed(metadata.tables)} IN ACCESS SHARE MODE")
    sequences = {}
    for name, owner in await _catalog(conn, _SEQUENCES):
        if owner in metadata.tables or name in metadata._sequences:
            last = await conn.exec_driver_sql(f"SELECT last_value FROM {_quoted(name)} WHERE is_called")
            if (value := last.scalar()) is not None:
                sequences[name] = value
    return Contents(
        migration=await conn.run_sync(current_migration) or "",
        columns={
            name: [str(column.name) for column in table.columns if column.computed is None]
            for name, table in sorted(metadata.tables.items())
        },
        partitions=[
            Partition(name=name, parent=parent, bounds=bounds)
            for name, parent, bounds in await _catalog(conn, _PARTITIONS)
            if parent in metadata.tables
        ],
        sequences=sequences,
    )


async def copy_out(
    conn: Connection, table: str, columns: list[str], write: Callable[[bytes], Awaitable[None]]
) -> int:
    query = f"SELECT {_listed(columns)} FROM {_quoted(table)}"
    return _count(await driver_of(conn).copy_from_query(query, output=write))


async def restore(conn: Connection, contents: Contents, read: Callable[[str], AsyncIterable[bytes]]) -> None:
    """Make the tables as they were at the backup's migration, fill them, and migrate on from there."""
    try:
        await use_portable_settings(conn)
        await hold(conn, Lock.MIGRATION)
        await _make_tables(conn, contents.migration)
        await _fill(conn, contents, read)
        await conn.run_sync(upgrade, "head")
        await installation.refresh_statistics(conn, *metadata.tables)
    except (asyncpg.PostgresError, exc.DBAPIError) as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise CannotRestore(f"The database refused the backup: {cause}") from error


async def _make_tables(conn: Connection, migration: str) -> None:
    if migration not in KNOWN:
        raise CannotRestore(
            f"The backup is from a newer shipgraph (migration {migration}). Upgrade this one."
        )
    advice = "Point SHIPGRAPH_DATABASE_URL or SHIPGRAPH_DATA_DIR at an empty one."
    current = await conn.run_sync(current_migration)
    if current in KNOWN:
        await conn.run_sync(upgrade, "head")
    ours = {VERSION_TABLE, *metadata.tables} if current in KNOWN else set()
    if others := sorted(await _tables(conn) - ours):
        raise CannotRestore(f"The database is not empty: it has the table {others[0]}. {advice}")
    if ours:
        # Asked before the lock too, so that a mistaken restore does not stall a busy server.
        if await installation.is_empty(conn):
            await conn.exec_driver_sql(f"LOCK TABLE {_listed(metadata.tables)}")
        if not await installation.is_empty(conn):
            raise CannotRestore(f"The database is not empty. {advice}")
        if migration != KNOWN[-1]:
            await conn.exec_driver_sql(f"DROP TABLE {_listed(ours)} CASCADE")
            await conn.run_sync(metadata.drop_all)  # the sequences that no table owns
    await conn.run_sync(upgrade, migration)


async def _fill(conn: Connection, contents: Contents, read: Callable[[str], AsyncIterable[bytes]]) -> None:
    tables = await _tables(conn) - {VERSION_TABLE}
    if tables != contents.columns.keys() or not all(_BOUNDS.fullmatch(p.bounds) for p in contents.partitions):
        raise CannotRestore(f"The backup's tables are not those of its migration, {contents.migration}.")
    # Without these, tables may come in any order, and each key is checked once and not row by row.
    keys = await _catalog(conn, _FOREIGN_KEYS)
    for table, name, _ in keys:
        await conn.exec_driver_sql(f"ALTER TABLE {_quoted(table)} DROP CONSTRAINT {_quoted(name)}")
    await conn.exec_driver_sql(f"TRUNCATE {_listed(tables)}")  # migrations put in the first rows of some
    for name, _, _ in await _catalog(conn, _PARTITIONS):
        await conn.exec_driver_sql(f"DROP TABLE {_quoted(name)}")
    for part in contents.partitions:
        await conn.exec_driver_sql(
            f"CREATE TABLE {_quoted(part.name)} PARTITION OF {_quoted(part.parent)} {part.bounds}"
        )
    driver = driver_of(conn)
    for table, columns in contents.columns.items():
        await conn.exec_driver_sql(f"ALTER TABLE {_quoted(table)} DISABLE TRIGGER USER")
        count = _count(await driver.copy_to_table(table, columns=columns, source=read(table)))
        await conn.exec_driver_sql(f"ALTER TABLE {_quoted(table)} ENABLE TRIGGER USER")
        if count != contents.rows.get(table):
            raise CannotRestore(
                f"The backup is damaged: it has {count} rows of {table}, not as many as it lists."
            )
    for table, name, definition in keys:
        await conn.exec_driver_sql(
            f"ALTER TABLE {_quoted(table)} ADD CONSTRAINT {_quoted(name)} {definition}"
        )
    for name, last in contents.sequences.items():
        await driver.execute("SELECT setval($1::text::regclass, $2)", _quoted(name), last)


async def _tables(conn: Connection) -> set[str]:
    return {name for (name,) in await _catalog(conn, _TABLES)}


async def _catalog(conn: Connection, query: str) -> list[Row]:
    return list(await conn.exec_driver_sql(query))


def _count(status: str) -> int:
    return int(status.removeprefix("COPY "))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(_quoted, names))
