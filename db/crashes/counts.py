"""Keeping the three tables of daily counts equal to the crashes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, date
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    CTE,
    JSON,
    FromClause,
    Table,
    Text,
    and_,
    bindparam,
    cast,
    column,
    delete,
    func,
    literal_column,
    select,
    text,
)
from sqlalchemy.dialects.postgresql import array, insert

from db.conditions import any_of
from db.database import Connection, Row
from db.listing import Query
from db.tables import metadata
from db.tables.crashes import COUNTED_BY, REPORTED, TOTALLED_BY, crash_counts, crash_totals, signature_totals

STARTUP_SECONDS = 60
_COPIED = (*REPORTED, "signature_id", "os_family", "process_type")
# The columns of a crash that decide where it is counted.
DECIDING = (*_COPIED, "date_processed", "hang_id", "uptime")
_AMOUNTS = ("crashes", "startup_crashes")
_GROUP = (*_COPIED, "day", "is_hang", *_AMOUNTS)
_SAVED_AT_ONCE = 10_000


class Tally:
    """Changes to the counts that wait to be saved, which must be before their transaction ends.

    The longer they wait, the fewer rows are written, as each key is written once.
    """

    def __init__(self) -> None:
        self._every: dict[tuple[Any, ...], int] = defaultdict(int)
        self._at_startup: dict[tuple[Any, ...], int] = defaultdict(int)

    def count(self, crashes: Iterable[Any], sign: int) -> None:
        """Each crash is a mapping with the `DECIDING` columns."""
        copied = itemgetter(*_COPIED)
        for crash in crashes:
            key = (
                *copied(crash),
                crash["date_processed"].astimezone(UTC).date(),
                crash["hang_id"] is not None,
            )
            self._every[key] += sign
            if crash["uptime"] is not None and crash["uptime"] < STARTUP_SECONDS:
                self._at_startup[key] += sign

    async def save(self, conn: Connection, *, keep: int = 0) -> None:
        """Save all but the newest `keep` keys."""
        while (surplus := len(self._every) - keep) > 0:
            oldest = list(islice(self._every, min(surplus, _SAVED_AT_ONCE)))
            amounts = ((key, self._every.pop(key), self._at_startup.pop(key, 0)) for key in oldest)
            groups = [
                dict(zip(_GROUP, (*key, every, at_startup), strict=True))
                for key, every, at_startup in amounts
                if every or at_startup
            ]
            if groups:
                await _delete(conn, (await conn.execute(_saving(), {"groups": groups})).one())


@cache
def _saving() -> Query:
    # As JSON, which takes the driver far less time than arrays.
    columns = (column(name, crash_counts.c[name].type) for name in _GROUP)
    groups = func.json_to_recordset(bindparam("groups", type_=JSON)).table_valued(*columns)
    return adding(groups.render_derived(with_types=True))


def adding(groups: FromClause) -> Query:
    """Adds rows like those of `crash_counts`, and gives under each table's name the places of rows that fell to 0.

    An index of such rows would find them too, but Postgres could then update no count in place.
    """
    return select(
        *(
            select(func.array_agg(cast(each.c.place, Text))).where(each.c.crashes == 0).label(table.name)
            for table, each in _changes(groups).items()
        )
    )


async def _delete(conn: Connection, emptied: Row) -> None:
    for name, places in emptied._asdict().items():
        if places:
            is_there = text("ctid = ANY(CAST(CAST(:places AS text[]) AS tid[]))").bindparams(places=places)
            await conn.execute(delete(metadata.tables[name]).where(is_there))


async def forget_before(conn: Connection, day: date) -> None:
    gone = delete(crash_totals).where(crash_totals.c.day < day).returning(crash_totals.c.id)
    ids = list(await conn.scalars(gone))
    await conn.execute(delete(signature_totals).where(any_of(signature_totals.c.total_id)(ids)))
    await conn.execute(delete(crash_counts).where(crash_counts.c.day < day))


def _changes(given: FromClause) -> dict[Table, CTE]:
    """A change to each table. The finer ones follow from the totals, so writers take turns at those."""
    groups = select(given).cte()
    sums = _summed(groups, TOTALLED_BY).order_by(*groups.c[TOTALLED_BY])
    totals = _added(crash_totals, TOTALLED_BY, sums)
    # As arrays nulls are equal, and unlike IS NOT DISTINCT FROM, that can be hashed.
    same = (array([totals.c[name]]) == array([groups.c[name]]) for name in TOTALLED_BY)
    parts = select(groups, totals.c.id.label("total_id")).join_from(groups, totals, and_(*same)).cte()
    by_signature = ("total_id", "signature_id")
    return {
        crash_totals: totals,
        signature_totals: _added(signature_totals, by_signature, _summed(parts, by_signature)),
        crash_counts: _added(crash_counts, COUNTED_BY, select(*parts.c[*COUNTED_BY, *_AMOUNTS])),
    }


def _summed(source: FromClause, key: tuple[str, ...]) -> Query:
    return select(*source.c[key], func.sum(source.c.crashes).label("crashes")).group_by(*source.c[key])


def _added(table: Table, key: Sequence[str], rows: Query) -> CTE:
    names = rows.selected_columns.keys()
    statement = insert(table).from_select(names, rows)
    sums = {name: table.c[name] + statement.excluded[name] for name in names if name not in key}
    # A row's `ctid` is where it lies, and holds while the transaction that wrote it lasts.
    place = literal_column("ctid", Text).label("place")
    return statement.on_conflict_do_update(index_elements=key, set_=sums).returning(table, place).cte()
