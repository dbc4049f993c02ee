"""The three ways to read a relation: one row, all rows, or a page."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from db.conditions import Filter
from db.database import Row
from db.listing import PLACE, Columns, Relation
from resolvers.context import Context
from resolvers.paging import Page, PageRequest
from resolvers.values import require_storable

__all__ = ["PLACE", "PUBLIC", "Columns", "Filter", "Load", "LoadPage", "Reader", "RelationLoad", "Row"]

Load: TypeAlias = Callable[[Context, Any], Awaitable[Any]]
LoadPage: TypeAlias = Callable[[Context, Any, PageRequest], Page]


@dataclass(frozen=True)
class RelationLoad:
    """A `Load` that can also read for many keys at once, and only some columns."""

    check: Callable[[Context], None]
    relation: Relation
    pick: Callable[[list[Row]], Any]  # makes a key's value of its rows
    gives_rows: bool = True

    async def __call__(self, context: Context, key: Any) -> Any:
        self.check(context)
        require_storable(None, key)
        return self.pick([] if key is None else await context.load(self.relation.rows, key))

    async def many(self, context: Context, keys: list[Any], columns: Columns) -> list[Any]:
        self.check(context)
        wanted = [key for key in dict.fromkeys(keys) if key is not None]
        require_storable(None, wanted)
        narrowing = (columns,) if self.gives_rows and type(self.relation) is Relation else ()
        found = await context.fetch(self.relation.rows, wanted, *narrowing) if wanted else []
        values = {None: self.pick([]), **dict(zip(wanted, map(self.pick, found), strict=True))}
        return [values[key] for key in keys]


@dataclass(frozen=True)
class Reader:
    """Makes a domain's reading functions. Naming what is `signed_in_only` closes them to the signed-out."""

    signed_in_only: str | None = None

    def one(self, relation: Relation) -> Load:
        return RelationLoad(self.check, relation, lambda rows: rows[0] if rows else None)

    def all(self, relation: Relation) -> Load:
        return RelationLoad(self.check, relation, lambda rows: rows)

    def values(self, relation: Relation) -> Load:
        """Like `all`, for rows of one column."""
        return RelationLoad(self.check, relation, lambda rows: [row[0] for row in rows], gives_rows=False)

    def page(self, relation: Relation) -> LoadPage:
        def read(context: Context, key: Any, request: PageRequest) -> Page:
            self.check(context)
            return Page(context, relation, key, request)

        return read

    def check(self, context: Context) -> None:
        context.require_reader()
        if self.signed_in_only:
            context.require_sign_in(f"read {self.signed_in_only}")


PUBLIC = Reader()
