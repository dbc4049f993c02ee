"""Statements that are built once and run often."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

import asyncpg
from sqlalchemy import ARRAY, JSON, Boolean, Date, DateTime, Enum, Integer, Select, String
from sqlalchemy.types import NullType, TypeEngine

from db.database import Connection, Row
from db.lending import driver_of

_MOST_KEPT = 300
_LONGEST_KEY = 4000  # as text; a long list of ids is not worth its memory
# The types whose values SQLAlchemy hands on just as asyncpg gives them.
_UNCONVERTED = (String, Integer, Boolean, Date, DateTime, JSON, NullType)


class Statement:
    """A query whose named parameters are given at each run.

    From its second run it goes straight to asyncpg: for a few rows, SQLAlchemy's part takes longer than
    Postgres's. So its rows may be read only by attribute, by position and with `_asdict`.
    """

    def __init__(self, query: Select[*tuple[Any, ...]]) -> None:
        self._query = query
        self._may_go_direct = all(_is_unconverted(each.type) for each in query.selected_columns)
        self._has_run = False
        self._direct: _Direct | None = None

    async def rows(self, conn: Connection, parameters: dict[str, Any]) -> Sequence[Row]:
        if self._may_go_direct and self._has_run:
            self._direct = self._direct or _Direct(self._query, conn, parameters)
            if (rows := await self._direct.rows(conn, parameters)) is not None:
                return rows
        self._has_run = True
        return (await conn.execute(self._query, parameters)).all()


class _Direct:
    def __init__(self, query: Select[*tuple[Any, ...]], conn: Connection, example: dict[str, Any]) -> None:
        compiled = query.compile(dialect=conn.dialect)
        state = compiled.construct_expanded_state(example)
        self._sql, self._converters = (
            state.statement,
            {
                name: bind.type.dialect_impl(conn.dialect).bind_processor(conn.dialect)
                for bind, name in compiled.bind_names.items()
            }
            | dict(state.processors),
        )
        names = state.positiontup or ()
        self._fixed = [
            None if name in example else self._sent(name, state.parameters[name]) for name in names
        ]
        self._open = [(place, name) for place, name in enumerate(names) if name in example]
        self._row = _row_class(tuple(query.selected_columns.keys()))

    def _sent(self, name: str, value: Any) -> Any:
        convert = self._converters.get(name)
        return convert(value) if convert else value

    async def rows(self, conn: Connection, parameters: dict[str, Any]) -> list[Row] | None:
        """None after a fault that SQLAlchemy must meet for itself: to renew its pool, or to name a conflict."""
        values = self._fixed.copy()
        for place, name in self._open:
            values[place] = self._sent(name, parameters[name])
        inner: Any = conn.sync_connection
        for listener in inner.dispatch.before_cursor_execute:  # whoever watches statements sees these too
            listener(inner, None, self._sql, values, None, False)
        driver = driver_of(conn)
        try:
            rows: list[Row] = await driver.fetch(self._sql, *values, record_class=self._row)
        except Exception as error:
            is_conflict = isinstance(error, asyncpg.TransactionRollbackError)
            if driver.is_closed() or (is_conflict and not driver.is_in_transaction()):
                return None
            raise
        return rows


@lru_cache(maxsize=_MOST_KEPT)
def _row_class(names: tuple[str, ...]) -> type:
    """asyncpg's rows, with their columns as attributes."""
    columns = {name: property(itemgetter(place)) for place, name in enumerate(names)}
    methods = {"_asdict": lambda row: dict(zip(names, row, strict=True))}
    return type("Row", (asyncpg.Record,), {"__slots__": (), **methods, **columns})


def _is_unconverted(kind: TypeEngine[Any]) -> bool:
    kind = kind.item_type if isinstance(kind, ARRAY) else kind
    return isinstance(kind, _UNCONVERTED) and not isinstance(kind, Enum)


_kept: OrderedDict[Hashable, Statement] = OrderedDict()


def kept(key: Hashable, build: Callable[[], Statement]) -> Statement:
    """The statement that `build` gives. The key must hold all that it depends on."""
    if (statement := _kept.pop(key, None)) is None:
        statement = build()
        if len(repr(key)) > _LONGEST_KEY:
            return statement
        if len(_kept) >= _MOST_KEPT:
            _kept.popitem(last=False)
    _kept[key] = statement
    return statement
