"""Writing many rows at once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from sqlalchemy import BigInteger, Column, MetaData, Table, Text, func, literal, select
from sqlalchemy.dialects.postgresql import JSONB, REGCLASS, insert
from sqlalchemy.schema import CreateTable

from db.conditions import Expression, array
from db.database import Connection, to_json

Values: TypeAlias = Mapping[str, Any]


async def insert_all(conn: Connection, table: Table, rows: Sequence[Values]) -> None:
    if rows:
        await conn.execute(insert(table), rows)


async def insert_missing(conn: Connection, table: Table, rows: Sequence[Values]) -> None:
    if rows:
        await conn.execute(insert(table).on_conflict_do_nothing(), rows)


async def upsert(
    conn: Connection,
    table: Table,
    rows: Sequence[Values],
    key: Sequence[str | Expression],
    only_if: Expression | None = None,
) -> None:
    """Insert rows, each replacing the given columns of the row that has its key."""
    if rows:
        statement = insert(table)
        replaced = {name: statement.excluded[name] for name in rows[0]}
        await conn.execute(
            statement.on_conflict_do_update(index_elements=key, set_=replaced, where=only_if), rows
        )


async def ids_by_name(conn: Connection, name: Column[str], names: Iterable[str]) -> dict[str, int]:
    """The ids of those names that a table has, in any letter case."""
    wanted = func.unnest(array(set(names), Text())).column_valued()
    found = await conn.execute(select(wanted, name.table.c.id).where(func.lower(name) == func.lower(wanted)))
    return dict(found.all())


async def ensure_names(conn: Connection, name: Column[str], names: Iterable[str]) -> dict[str, int]:
    """Like `ids_by_name`, after adding a row for each name that is missing."""
    wanted = list(dict.fromkeys(names))
    ids = await ids_by_name(conn, name, wanted)
    if missing := [each for each in wanted if each not in ids]:
        await insert_missing(conn, name.table, [{name.name: each} for each in missing])
        ids |= await ids_by_name(conn, name, missing)
    return ids


async def reserve_ids(conn: Connection, table: Table, highest: int) -> None:
    """Make the table's own numbering go on above an id that came from outside."""
    sequence = func.pg_get_serial_sequence(table.name, "id")
    used = func.coalesce(func.pg_sequence_last_value(sequence.cast(REGCLASS), type_=BigInteger()), 0)
    await conn.execute(select(func.setval(sequence, literal(highest, BigInteger()))).where(used < highest))


def staging_table(name: str, columns: Iterable[Column[Any]]) -> Table:
    """A temporary table with the names and types of these columns, gone when the transaction ends."""
    bare = (Column(column.name, column.type) for column in columns)
    return Table(name, MetaData(), *bare, prefixes=["TEMPORARY"], postgresql_on_commit="DROP")


async def create(conn: Connection, staging: Table) -> None:
    await conn.execute(CreateTable(staging, if_not_exists=True))


async def copy(conn: Connection, table: Table, rows: Iterable[Values]) -> None:
    """Load rows by COPY. A column that a row lacks is null."""
    names = table.columns.keys()
    documents = [index for index, column in enumerate(table.columns) if isinstance(column.type, JSONB)]

    def record(row: Values) -> list[Any]:
        values = [row.get(name) for name in names]
        for index in documents:
            if values[index] is not None:
                values[index] = to_json(values[index])
        return values

    driver: Any = (await conn.get_raw_connection()).driver_connection
    await driver.copy_records_to_table(table.name, columns=names, records=map(record, rows))
