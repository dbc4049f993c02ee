"""Writing many rows at once."""

from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any, TypeAlias

from sqlalchemy import (
    BigInteger,
    Column,
    MetaData,
    Table,
    Text,
    func,
    literal,
    select,
)
from sqlalchemy.dialects.postgresql import JSON, REGCLASS, insert
from sqlalchemy.schema import CreateTable

from db.conditions import Expression, array
from db.database import Connection, to_json
from db.lending import driver_of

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


async def prefer_indexes(conn: Connection) -> None:
    """Until the transaction ends. The planner knows nothing of a table that is being filled, and would scan it."""
    await conn.exec_driver_sql("SET LOCAL enable_seqscan = off")
    # A scan that cannot be avoided would now look worth compiling.
    await conn.exec_driver_sql("SET LOCAL jit = off")


def staging_table(name: str, columns: Iterable[Column[Any]]) -> Table:
    """A temporary table with the names and types of these columns, gone when the transaction ends."""
    bare = (Column(each.name, each.type) for each in columns)
    return Table(name, MetaData(), *bare, prefixes=["TEMPORARY"], postgresql_on_commit="DROP")


async def create(conn: Connection, staging: Table) -> None:
    await conn.execute(CreateTable(staging, if_not_exists=True))


async def copy(conn: Connection, table: Table, rows: Sequence[Values], names: Sequence[str] = ()) -> None:
    """Load rows by COPY. Each must have the named columns: by default, all of the table's."""
    if not rows:
        return
    names = names or table.columns.keys()
    documents = [name for name in names if isinstance(table.c[name].type, JSON)]

    def encoded(row: Values) -> Values:
        for name in documents:
            if row[name] is not None:
                row = {**row, name: to_json(row[name])}
        return row

    records = map(itemgetter(*names), map(encoded, rows))
    await driver_of(conn).copy_records_to_table(table.name, columns=names, records=records)
