"""The three ways to read a relation: one row, all rows, or a page."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from db.conditions import Filter
from db.database import Row
from db.listing import Relation
from resolvers.context import Context
from resolvers.paging import Page, PageRequest
from resolvers.values import require_storable

__all__ = ["PUBLIC", "Filter", "Load", "LoadPage", "Reader", "Row"]

Load: TypeAlias = Callable[[Context, Any], Awaitable[Any]]
LoadPage: TypeAlias = Callable[[Context, Any, PageRequest], Page]


@dataclass(frozen=True)
class Reader:
    """Makes a domain's reading functions. Naming what is `signed_in_only` closes them to the signed-out."""

    signed_in_only: str | None = None

    def one(self, relation: Relation) -> Load:
        read_all = self.all(relation)

        async def read(context: Context, key: Any) -> Row | None:
            rows = await read_all(context, key)
            return rows[0] if rows else None

        return read

    def all(self, relation: Relation) -> Load:
        async def read(context: Context, key: Any) -> list[Row]:
            self.check(context)
            require_storable(None, key)
            return [] if key is None else await context.load(relation.rows, key)

        return read

    def values(self, relation: Relation) -> Load:
        """Like `all`, for rows of one column."""
        read_all = self.all(relation)

        async def read(context: Context, key: Any) -> list[Any]:
            return [row[0] for row in await read_all(context, key)]

        return read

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
