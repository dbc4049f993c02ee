"""Reading rows for many parents in one statement.

A `Listing` is one kind of row: what a viewer may see of it, its order and its filters. A `Relation`
says which of those rows belong to a key. Every link in the graph is a relation.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from sqlalchemy import (
    ColumnElement,
    FromClause,
    Select,
    Text,
    and_,
    column,
    func,
    literal,
    select,
    true,
    tuple_,
)
from sqlalchemy.types import TypeEngine

from db.conditions import Condition, Expression, Filter, all_of, array
from db.database import Connection, Row
from db.viewer import Viewer

Query: TypeAlias = Select[*tuple[Any, ...]]
Keys: TypeAlias = Sequence[Any]
# The values of a listing's order in one row.
Place: TypeAlias = tuple[Any, ...]


def key_table(keys: Keys, **columns: TypeEngine[Any]) -> FromClause:
    """A table with a row for each key and its `position`, from 1. A key of several columns is a tuple."""
    values = [keys] if len(columns) == 1 else list(zip(*keys, strict=True)) or [()] * len(columns)
    arrays = (array(items, kind) for items, kind in zip(values, columns.values(), strict=True))
    named = (column(name, kind) for name, kind in columns.items())
    return func.unnest(*arrays).table_valued(*named, with_ordinality="position").render_derived()


def by_position(rows: Iterable[Row], keys: Keys) -> list[list[Row]]:
    """Sort rows into a list for each key, by the `position` that they carry from `key_table`."""
    groups: list[list[Row]] = [[] for _ in keys]
    for row in rows:
        groups[row.position - 1].append(row)
    return groups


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
            lambda keys: key_table(keys, **types),
            lambda parent: and_(*(each == parent.c[name] for each, name in zip(columns, types, strict=True))),
        )

    def by_name(self, name: Expression) -> "Relation":
        """The rows whose name equals the key in any letter case."""
        return Relation(
            self,
            lambda keys: key_table(keys, name=Text()),
            lambda parent: func.lower(name) == func.lower(parent.c.name),
        )

    def through(self, linked: ColumnElement[bool], key: Expression) -> "Relation":
        """The rows that are `linked` to a row of another table whose column equals the key."""
        direct = self.by(key)
        return Relation(self, direct.parents, lambda parent: and_(linked, direct.belongs(parent)))

    def everything(self) -> "Relation":
        """All the rows, whatever the key."""
        return Relation(self, lambda keys: select(literal(1).label("position")).subquery(), lambda _: true())

    def matching(self, viewer: Viewer, given: Filter) -> Query:
        return self.visible(viewer).where(all_of(self.filters, given))

    def place_of(self, row: Row) -> Place:
        """Where a row of a page stands in the order."""
        return tuple(getattr(row, f"order_{index}") for index in range(len(self.order)))

    def sorted_by(self, expressions: Iterable[Expression]) -> list[Expression]:
        return [each.desc() if self.descending else each for each in expressions]

    def beyond(self, place: Place) -> ColumnElement[bool]:
        values = [literal(value, each.type) for value, each in zip(place, self.order, strict=True)]
        # The bound on the first column alone lets Postgres skip partitions and use shorter indexes.
        if self.descending:
            return and_(self.order[0] <= values[0], tuple_(*self.order) < tuple_(*values))
        return and_(self.order[0] >= values[0], tuple_(*self.order) > tuple_(*values))


@dataclass(frozen=True, eq=False)
class Relation:
    listing: Listing
    parents: Callable[[Keys], FromClause]  # a row for each key, with its `position`
    belongs: Callable[[FromClause], ColumnElement[bool]]

    async def rows(self, conn: Connection, viewer: Viewer, keys: Keys) -> list[list[Row]]:
        parent = self.parents(keys)
        query = self.listing.visible(viewer).add_columns(parent.c.position).where(self.belongs(parent))
        return by_position(
            await conn.execute(query.order_by(*self.listing.sorted_by(self.listing.order))), keys
        )

    async def pages(
        self, conn: Connection, viewer: Viewer, keys: Keys, given: Filter, size: int, after: Place | None
    ) -> list[list[Row]]:
        listing, parent = self.listing, self.parents(keys)
        order = [each.label(f"order_{index}") for index, each in enumerate(listing.order)]
        query = listing.matching(viewer, given).add_columns(*order).where(self.belongs(parent))
        if after is not None:
            query = query.where(listing.beyond(after))
        page = query.order_by(*listing.sorted_by(listing.order)).limit(size).correlate(parent).lateral()
        pages = select(page, parent.c.position).join_from(parent, page, true())
        pages = pages.order_by(*listing.sorted_by(page.c[each.name] for each in order))
        return by_position(await conn.execute(pages), keys)

    async def counts(self, conn: Connection, viewer: Viewer, keys: Keys, given: Filter) -> list[int]:
        parent = self.parents(keys)
        rows = self.listing.matching(viewer, given).where(self.belongs(parent))
        count = rows.with_only_columns(func.count(), maintain_column_froms=True).correlate(parent)
        query = select(count.scalar_subquery()).select_from(parent).order_by(parent.c.position)
        return list(await conn.scalars(query))
