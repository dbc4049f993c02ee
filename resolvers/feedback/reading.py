"""Listing and counting feedback."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from db.feedback import queries
from resolvers.context import Context
from resolvers.errors import invalid
from resolvers.feedback import search
from resolvers.paging import LARGEST_PAGE, Page, PageRequest, checked_filter
from resolvers.reading import PUBLIC, Filter, LoadPage, Row
from resolvers.throttles import Throttle
from resolvers.values import require_storable

POLLS = Throttle("feedback-reads", 200, timedelta(hours=1), "One address may read 200 times an hour.")


def searchable(read: LoadPage) -> LoadPage:
    """Let a list of feedback take a search in its filter."""

    def read_searched(context: Context, key: Any, request: PageRequest) -> Page:
        return read(context, key, replace(request, filter=_with_search_parsed(request.filter)))

    return read_searched


find = searchable(PUBLIC.page(queries.ALL))
of_product = searchable(PUBLIC.page(queries.BY_PRODUCT))
of_version = searchable(PUBLIC.page(queries.BY_VERSION))


async def counts(context: Context, given: Filter, group_by: Sequence[str]) -> list[Row]:
    context.require_reader()
    checked = checked_filter(_with_search_parsed(given))
    async with context.database.connection() as conn:
        groups = await queries.counts(conn, checked, list(dict.fromkeys(group_by)), LARGEST_PAGE + 1)
    if len(groups) > LARGEST_PAGE:
        raise invalid(
            "group_by", f"There are over {LARGEST_PAGE:,} groups. Narrow the filter or group by less."
        )
    return groups


def _with_search_parsed(given: Filter) -> Filter:
    require_storable("search", dict(given).get("search"))
    return tuple((name, search.parse(value) if name == "search" else value) for name, value in given)
