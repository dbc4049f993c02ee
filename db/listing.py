"""Reading rows for many parents in one statement.

A `Listing` is one kind of row: what a viewer may see of it, its order and its filters. A `Relation`
says which of those rows belong to a key. Every link in the graph is a relation.

A statement is built once and kept, so the functions that build it must depend on their arguments alone:
for the time, use Postgres's clock or pass it in the filter.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from sqlalchemy import (
    ColumnElement,
    FromClause,
    Integer,
    Select,
    Text,
    and_,
    bindparam,
    column,
    func,
    literal_column,
    select,
    true,
    tuple_,
)
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.types import TypeEngine

from db.conditions import Condition, Expression, Filter, all_of, array
from db.database import Connection, Row
from db.statements import Statement, kept
from db.viewer import Viewer

Query: TypeAlias = Select[*tuple[Any, ...]]
Keys: TypeAlias = Sequence[Any]
# The values of a listing's order in one row.
Place: TypeAlias = tuple[Any, ...]
# The columns that will be read of some rows; None for all of them.
Columns: TypeAlias = frozenset[str] | None
# Among `Columns`, stands for those that `Listing.place_of` reads.
PLACE = "<place>"


def key_table(keys: Keys, **columns: TypeEngine[Any]) -> FromClause:
    """A table with a row for each key and its `position`, from 1. A key of several columns is a tuple."""
    values = [keys] if len(columns) == 1 else list(zip(*keys, strict=True)) or [()] * len(columns)
    return _unnested([array(v, kind) for v, kind in zip(values, columns.values(), strict=True)], columns)


def _unnested(arrays: Iterable[Expression], columns: Mapping[str, TypeEngine[Any]]) -> FromClause:
    named = (column(name, kind) for name, kind in columns.items())
    return func.unnest(*arrays).table_valued(*named, with_ordinality="position").render_derived()


def by_position(rows: Iterable[Row], keys: Keys) -> list[list[Row]]:
    """Sort rows into a list for each key, by the `position` that they carry from `key_table`."""
    groups: list[list[Row]] = [[] for _ in keys]
    for row in rows:
        groups[row.position - 1].append(row)
    return groups


class KeyColumns:
    """Parents whose keys go to Postgres as they are, so that one statement serves for any keys."""

    def __init__(self, **columns: TypeEngine[Any]) -> None:
        self._types = {name: Text() if isinstance(kind, Text) else kind for name, kind in columns.items()}
        self._parameters = [f"parent_{name}" for name in columns]

    def table(self, is_single: bool) -> FromClause:
        """A single key needs no array, and Postgres can then keep its plan."""
        parts = list(zip(self._parameters, self._types.items(), strict=True))
        if is_single or not parts:
            values = (bindparam(parameter, type_=kind).label(name) for parameter, (name, kind) in parts)
            return select(*values, literal_column("1", Integer).label("position")).subquery()
        return _unnested((bindparam(each, type_=ARRAY(kind)) for each, (_, kind) in parts), self._types)

    def parameters(self, keys: Keys) -> dict[str, Any]:
        if not self._types:
            return {}
        columns = [keys] if len(self._types) == 1 else list(zip(*keys, strict=True))
        values = (column[0] if len(keys) == 1 else list(column) for column in columns)
        return dict(zip(self._parameters, values, strict=True))

    async def rows(
        self, conn: Connection, keys: Keys, build: Callable[..., Query], *arguments: Hashable
    ) -> Sequence[Row]:
        """The rows of `build(table, *arguments)`, which is built once."""
        is_single = len(keys) == 1
        statement = kept(
            (self, build, arguments, is_single),
            lambda: Statement(build(self.table(is_single), *arguments)),
        )
        return await statement.rows(conn, self.parameters(keys))


@dataclass(frozen=True, eq=False)
class Listing:
    visible: Callable[[Viewer], Query]
    order: tuple[Expression, ...]  # never null, and unique together
    descending: bool = False
    filters: Mapping[str, Condition] = field(default_factory=dict)

    def by(self, *columns: Expression) -> "Relation":
        """The rows whose columns equal the key."""
        types = {f"key_{index}": each.type for index, each in enumerate(columns)}
        return Relation(
            self,
            KeyColumns(**types),
            lambda parent: and_(*(each == parent.c[name] for each, name in zip(columns, types, strict=True))),
        )

    def by_name(self, name: Expression) -> "Relation":
        """The rows whose name equals the key in any letter case."""
        return Relation(
            self,
            KeyColumns(name=Text()),
            lambda parent: func.lower(name) == func.lower(parent.c.name),
        )

    def through(self, linked: ColumnElement[bool], key: Expression) -> "Relation":
        """The rows that are `linked` to a row of another table whose column equals the key."""
        direct = self.by(key)
        return Relation(self, direct.parents, lambda parent: and_(linked, direct.belongs(parent)))

    def everything(self) -> "Relation":
        """All the rows, whatever the key."""
        return Relation(self, KeyColumns(), lambda _: true())

    def matching(self, viewer: Viewer, given: Filter) -> Query:
        return self.visible(viewer).where(all_of(self.filters, given))

    def place_of(self, row: Row) -> Place:
        """Where a row of a page stands in the order."""
        return tuple(getattr(row, f"order_{index}") for index in range(len(self.order)))

    def sorted_by(self, expressions: Iterable[Expression]) -> list[Expression]:
        return [each.desc() if self.descending else each for each in expressions]

    def beyond(self, place: Place) -> ColumnElement[bool]:
        """The place's parameters are named, so that a kept statement can be given another."""
        values = [bindparam(f"after_{at}", place[at], each.type) for at, each in enumerate(self.order)]
        # The bound on the first column alone lets Postgres skip partitions and use shorter indexes.
        if self.descending:
            return and_(self.order[0] <= values[0], tuple_(*self.order) < tuple_(*values))
        return and_(self.order[0] >= values[0], tuple_(*self.order) > tuple_(*values))


@dataclass(frozen=True, eq=False, repr=False)
class Relation:
    listing: Listing
    parents: KeyColumns  # a row for each key, with its `position`
    belongs: Callable[[FromClause], ColumnElement[bool]]

    async def rows(
        self, conn: Connection, viewer: Viewer, keys: Keys, columns: Columns = None
    ) -> list[list[Row]]:
        listing = self.listing

        def build(parent: FromClause) -> Query:
            query = listing.visible(viewer).add_columns(parent.c.position).where(self.belongs(parent))
            if columns is None:
                return query.order_by(*listing.sorted_by(listing.order))
            found = query.add_columns(*self._order()).subquery()
            return self._sorted(found, found.c.position, columns, len(keys) == 1)

        return _grouped(await self._run(conn, viewer, keys, build, ("rows",), columns), keys)

    async def pages(
        self,
        conn: Connection,
        viewer: Viewer,
        keys: Keys,
        given: Filter,
        size: int,
        after: Place | None,
        columns: Columns = None,
    ) -> list[list[Row]]:
        listing = self.listing

        def build(parent: FromClause) -> Query:
            query = listing.matching(viewer, given).add_columns(*self._order()).where(self.belongs(parent))
            if after is not None:
                query = query.where(listing.beyond(after))
            # With the size as a parameter, Postgres would plan the statement anew each time.
            query = query.order_by(*listing.sorted_by(listing.order)).limit(literal_column(f"{size:d}"))
            page = query.correlate(parent).lateral()
            return self._sorted(page, parent.c.position, columns, len(keys) == 1).join_from(
                parent, page, true()
            )

        place = {f"after_{index}": value for index, value in enumerate(after or ())}
        shape = ("pages", given, size, after is None)
        return _grouped(await self._run(conn, viewer, keys, build, shape, columns, place), keys)

    async def counts(self, conn: Connection, viewer: Viewer, keys: Keys, given: Filter) -> list[int]:
        def build(parent: FromClause) -> Query:
            rows = self.listing.matching(viewer, given).where(self.belongs(parent))
            count = rows.with_only_columns(func.count(), maintain_column_froms=True).correlate(parent)
            return select(count.scalar_subquery()).select_from(parent).order_by(parent.c.position)

        return [row[0] for row in await self._run(conn, viewer, keys, build, ("counts", given), None)]

    def _order(self) -> list[Expression]:
        return [each.label(f"order_{index}") for index, each in enumerate(self.listing.order)]

    def _sorted(self, found: FromClause, position: Expression, columns: Columns, is_single: bool) -> Query:
        """These columns of a subquery. Postgres does not work out the others."""
        order = [found.c[f"order_{index}"] for index in range(len(self.listing.order))]
        if columns is None:
            shown: list[Expression] = [*found.c, position]
        else:
            shown = [found.c[name] for name in sorted(columns - {"position"}) if name in found.c]
            shown += order if PLACE in columns else []
            shown += [] if is_single and shown and "position" not in columns else [position]
        return select(*shown).order_by(*self.listing.sorted_by(order))

    async def _run(
        self,
        conn: Connection,
        viewer: Viewer,
        keys: Keys,
        build: Callable[[FromClause], Query],
        shape: Hashable,
        columns: Columns,
        parameters: dict[str, Any] | None = None,
    ) -> Sequence[Row]:
        if not keys:
            return []
        is_single = len(keys) == 1
        statement = kept(
            (self, viewer.key, shape, columns, is_single),
            lambda: Statement(build(self.parents.table(is_single))),
        )
        return await statement.rows(conn, self.parents.parameters(keys) | (parameters or {}))


def _grouped(rows: Sequence[Row], keys: Keys) -> list[list[Row]]:
    return [list(rows)] if len(keys) == 1 else by_position(rows, keys)
