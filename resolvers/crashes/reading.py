"""Finding crashes and signatures."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from db import version_names
from db.crashes import filters, queries, signatures, trends
from db.listing import Relation
from resolvers import access
from resolvers.context import Context
from resolvers.paging import Page, PageRequest, checked_filter
from resolvers.reading import PUBLIC, Filter, LoadPage, Row
from resolvers.values import as_ids, require_storable


def permitted(context: Context, given: Filter, *also_used: str) -> Filter:
    """A filter or grouping by personal data would reveal it, so it sees only products whose data the caller may."""
    if (filters.names_in(given) | set(also_used)).isdisjoint(filters.PERSONAL):
        return given
    allowed = access.products_allowed(context, "personal_data", "filter or group crashes by personal data")
    return given if allowed is None else _only_of(tuple(allowed), given)


def _only_of(products: tuple[str, ...], given: Filter) -> Filter:
    """A hang's partner may claim any product, so it is held to them too."""

    def held(name: str, value: Any) -> Any:
        if name == "hang_partner":
            return _only_of(products, value)
        if name == "not_":
            return tuple((n, held(n, v)) for n, v in value)
        return (
            tuple(tuple((n, held(n, v)) for n, v in part) for part in value)
            if name in filters.NESTING
            else value
        )

    return (*((name, held(name, value)) for name, value in given), ("products", products))


def guarded(read: LoadPage) -> LoadPage:
    def read_permitted(context: Context, key: Any, request: PageRequest) -> Page:
        return read(context, key, replace(request, filter=permitted(context, request.filter)))

    return read_permitted


find = guarded(PUBLIC.page(queries.ALL))
by_uuid = PUBLIC.one(queries.BY_UUID)
of_product = guarded(PUBLIC.page(queries.BY_PRODUCT))
of_version = guarded(PUBLIC.page(queries.BY_VERSION))
of_signature = guarded(PUBLIC.page(queries.BY_SIGNATURE))
hang_partners = guarded(PUBLIC.page(queries.HANG_PARTNERS))

signature_by_id = PUBLIC.one(signatures.BY_ID)
signature_by_text = PUBLIC.one(signatures.BY_TEXT)
signatures_of_bug = PUBLIC.all(signatures.BY_BUG)


async def version_of(context: Context, reported: tuple[int, str, str, str, str | None]) -> Row | None:
    return await context.load(queries.versions_of, reported)


async def signatures_by_texts(context: Context, texts: Sequence[str]) -> list[Row]:
    require_storable("texts", texts)
    return await _all_of(context, signatures.BY_TEXT, texts)


async def signature_links(context: Context, bug_ids: Sequence[str]) -> list[Row]:
    return await _all_of(context, signatures.LINKS_BY_BUG, as_ids(bug_ids))


async def _all_of(context: Context, relation: Relation, keys: Sequence[Any]) -> list[Row]:
    context.require_reader()
    async with context.database.connection() as conn:
        return [
            row
            for rows in await relation.rows(conn, context.viewer, list(dict.fromkeys(keys)))
            for row in rows
        ]


async def first_seen(context: Context, signature_id: int) -> datetime | None:
    seen: datetime | None = await context.load(trends.first_seen, signature_id)
    return seen


async def version_names_with(context: Context, signature_id: int, product: str) -> list[str]:
    require_storable("product", product)
    return sorted(await context.load(trends.version_names, signature_id, product), key=version_names.sort_key)


async def trend(
    context: Context,
    signature_id: int,
    product: str | None,
    version: str | None,
    since: date | None,
    until: date | None,
) -> list[Row]:
    days = tuple((name, day) for name, day in (("gte", since), ("lte", until)) if day)
    named = tuple(
        (name, (value,))
        for name, value in (("products", product), ("versions", version))
        if value is not None
    )
    return await context.load(trends.daily, signature_id, checked_filter((*named, ("day", days))))
