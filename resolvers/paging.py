"""Pages of a list, and the cursors between them."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import orjson

from db.conditions import Filter
from db.database import Row
from db.listing import Columns, Listing, Place, Relation
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.values import LARGEST_ID, as_ids, is_storable, require_storable

DEFAULT_PAGE = 100
LARGEST_PAGE = 10_000


@dataclass(frozen=True)
class PageRequest:
    filter: Filter = ()
    first: int | None = DEFAULT_PAGE
    after: str | None = None


class Edge(NamedTuple):
    cursor: str
    node: Row


class PageInfo(NamedTuple):
    has_next_page: bool
    has_previous_page: bool
    start_cursor: str | None
    end_cursor: str | None


class Page:
    """One parent's page. It reads rows only if they are asked for, and likewise counts."""

    _narrowing: tuple[Columns, ...] = ()
    _is_read_once = False

    def __init__(self, context: Context, relation: Relation, key: Any, request: PageRequest) -> None:
        self._context, self._relation, self._key = context, relation, key
        self._size = checked_size(request.first, DEFAULT_PAGE)
        self._filter = checked_filter(request.filter)
        self._after = None if request.after is None else _decode(request.after, relation.listing)

    async def nodes(self) -> list[Row]:
        return self.nodes_in(await self._rows_and_a_spare())

    async def edges(self) -> list[Edge]:
        return self.edges_in(await self._rows_and_a_spare())

    async def info(self) -> PageInfo:
        return self.info_in(await self._rows_and_a_spare())

    async def total_count(self) -> int:
        return await self._context.load(self._relation.counts, self._key, self._filter)

    def nodes_in(self, rows: list[Row]) -> list[Row]:
        return rows[: self._size]

    def edges_in(self, rows: list[Row]) -> list[Edge]:
        return [Edge(self._cursor(row), row) for row in self.nodes_in(rows)]

    def info_in(self, rows: list[Row]) -> PageInfo:
        shown = self.nodes_in(rows)
        return PageInfo(
            has_next_page=len(rows) > self._size,
            has_previous_page=self._after is not None,
            start_cursor=self._cursor(shown[0]) if shown else None,
            end_cursor=self._cursor(shown[-1]) if shown else None,
        )

    def narrow(self, columns: Columns, is_read_once: bool) -> None:
        """Promise that only these columns will be read, and perhaps by only one field."""
        if type(self) is Page and type(self._relation) is Relation:
            self._narrowing, self._is_read_once = (columns,), is_read_once

    @staticmethod
    def are_alike(pages: Sequence["Page"]) -> bool:
        """Whether they differ only in their keys, so that `rows_of` and `counts_of` can read them."""
        if any(type(page) is not Page for page in pages):
            return False
        return len({(id(page._context), page._relation, page._arguments()) for page in pages}) == 1

    @staticmethod
    async def rows_of(pages: Sequence["Page"]) -> Sequence[list[Row]]:
        first, keys = pages[0], [page._key for page in pages]
        is_alone = first._is_read_once and len(set(keys)) == len(keys)
        read = first._context.fetch if is_alone else first._context.load_all
        return await read(first._relation.pages, keys, *first._arguments())

    @staticmethod
    async def counts_of(pages: Sequence["Page"]) -> list[int]:
        first = pages[0]
        return await first._context.load_all(first._relation.counts, [p._key for p in pages], first._filter)

    def _arguments(self) -> tuple[Any, ...]:
        return self._filter, self._size + 1, self._after, *self._narrowing

    async def _rows_and_a_spare(self) -> list[Row]:
        return await self._context.load(self._relation.pages, self._key, *self._arguments())

    def _cursor(self, row: Row) -> str:
        return base64.urlsafe_b64encode(orjson.dumps(self._relation.listing.place_of(row))).decode()


def checked_size(first: int | None, default: int) -> int:
    if first is not None and not 0 <= first <= LARGEST_PAGE:
        raise invalid("first", f"`first` is {first}; it must be from 0 to {LARGEST_PAGE:,}.")
    return default if first is None else first


def checked_filter(given: Filter) -> Filter:
    for name, value in given:
        require_storable(name, value)
    return tuple((name, as_ids(value) if name == "ids" else value) for name, value in given)


def _decode(cursor: str, listing: Listing) -> Place:
    try:
        values = orjson.loads(base64.b64decode(cursor, altchars="-_", validate=True))
        return tuple(
            _as(each.type.python_type, value) for each, value in zip(listing.order, values, strict=True)
        )
    except (ValueError, TypeError, OverflowError):
        raise invalid("after", "`after` is not a cursor of this list.") from None


def _as(kind: type, value: Any) -> Any:
    if kind is datetime:
        return datetime.fromisoformat(value).astimezone(UTC)
    if (
        type(value) is not kind
        or not is_storable(value)
        or (isinstance(value, int) and abs(value) > LARGEST_ID)
    ):
        raise ValueError(value)
    return value
