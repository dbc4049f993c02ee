"""Checking a bug filter, and running it so that no regular expression can hold the database."""

import re
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from db import patterns
from db.bugs import queries
from db.bugs.filters import COMPARISONS
from db.bugs.searchable import FIELDS
from db.database import Connection
from db.listing import Keys, Relation
from db.viewer import Viewer
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.paging import DEFAULT_PAGE, Page, PageRequest, checked_filter, checked_size
from resolvers.reading import PUBLIC, Filter, LoadPage, Row
from resolvers.values import LARGEST_ID, as_ids, require_storable

MOST_CONDITIONS = 1000
_LONGEST_PATTERN = 1000
_NUMBER = re.compile(r"-?[0-9]{1,100}")


@asynccontextmanager
async def guarded(conn: Connection, field: str, expressions: Sequence[str]) -> AsyncIterator[None]:
    if not expressions:
        yield
        return
    try:
        async with patterns.guarded(conn, expressions):
            yield
    except patterns.BadPattern as cause:
        raise invalid(field, str(cause)) from None


class _Guarded(Relation):
    async def pages(
        self, conn: Connection, viewer: Viewer, keys: Keys, given: Filter, *page: Any
    ) -> list[list[Row]]:
        async with guarded(conn, "filter", _patterns_in(given)):
            return await super().pages(conn, viewer, keys, given, *page)

    async def counts(self, conn: Connection, viewer: Viewer, keys: Keys, given: Filter) -> list[int]:
        async with guarded(conn, "filter", _patterns_in(given)):
            return await super().counts(conn, viewer, keys, given)


def filtered(relation: Relation) -> LoadPage:
    """Reads pages of bugs that take a `BugFilter`."""
    guarding = _Guarded(relation.listing, relation.parents, relation.belongs)

    def read(context: Context, key: Any, request: PageRequest) -> Page:
        given = _checked(request.filter)
        return PUBLIC.page(guarding if _patterns_in(given) else relation)(
            context, key, replace(request, filter=given)
        )

    return read


_everything = filtered(queries.ALL)


class Search:
    """A slice of the matching bugs in any order. Like a page, it reads only what is asked for."""

    def __init__(
        self,
        context: Context,
        given: Filter,
        order: Sequence[tuple[str, bool]],
        limit: int | None,
        offset: int,
    ) -> None:
        if offset < 0:
            raise invalid("offset", "`offset` must not be negative.")
        self._context, self._all = context, _everything(context, None, PageRequest(given))
        fields = dict(reversed(order))  # the first mention of a field decides
        self._order = tuple((field, fields[field]) for field in dict(order))
        self._arguments = (
            checked_filter(_checked(given)),
            self._order,
            checked_size(limit, DEFAULT_PAGE),
            offset,
        )

    async def nodes(self) -> list[Row]:
        return await self._context.load(_ordered, None, *self._arguments)

    async def total_count(self) -> int:
        return await self._all.total_count()


async def _ordered(
    conn: Connection, viewer: Viewer, keys: Keys, given: Filter, *slice_: Any
) -> list[list[Row]]:
    async with guarded(conn, "filter", _patterns_in(given)):
        return await queries.ordered(conn, viewer, keys, given, *slice_)


def _conditions_in(given: Filter) -> Iterator[tuple[str, Any]]:
    for name, value in given:
        if name in ("and_", "or_", "not_"):
            for part in [value] if name == "not_" else value:
                yield from _conditions_in(part)
        else:
            yield name, value


def _matches_in(given: Filter) -> list[dict[str, Any]]:
    return [dict(value) for name, value in _conditions_in(given) if name == "match"]


def _patterns_in(given: Filter) -> list[str]:
    return [
        value for match in _matches_in(given) if match["operator"] == "regexp" for value in match["values"]
    ]


def _checked(given: Filter) -> Filter:
    require_storable("filter", given)
    # Equality takes its values as one array; every other operator makes a condition of each.
    further = sum(len(match["values"][1:]) for match in _matches_in(given) if match["operator"] != "equals")
    if sum(1 for _ in _conditions_in(given)) + further > MOST_CONDITIONS:
        raise invalid("filter", f"A filter has at most {MOST_CONDITIONS:,} conditions.")
    return _typed(given, is_outermost=True)


def _typed(given: Filter, *, is_outermost: bool = False) -> Filter:
    def typed(name: str, value: Any) -> Any:
        if name in ("and_", "or_"):
            return tuple(map(_typed, value))
        if name == "not_":
            return _typed(value)
        if name == "match":
            return _typed_match(**dict(value))
        return as_ids(value) if name == "ids" and not is_outermost else value  # a page reads its own ids

    return tuple((name, typed(name, value)) for name, value in given)


def _typed_match(field: str, operator: str, values: tuple[Any, ...]) -> Filter:
    kind = FIELDS[field].kind
    if operator in ("regexp", "has_word") and any(len(value) > _LONGEST_PATTERN for value in values):
        raise invalid("filter", f"A word or regular expression has at most {_LONGEST_PATTERN:,} characters.")
    if kind in ("number", "time") and (operator == "equals" or operator in COMPARISONS):
        values = tuple(map(_number if kind == "number" else _time, values))
    return (("field", field), ("operator", operator), ("values", values))


def _number(text: str) -> int:
    if not _NUMBER.fullmatch(text):
        raise invalid("filter", f"{text!r} is not a whole number.")
    return max(-LARGEST_ID, min(int(text), LARGEST_ID))


def _time(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise invalid("filter", f"{text!r} is not a time such as 2015-12-26T08:15:00Z.") from None
