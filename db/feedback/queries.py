"""Reading and counting feedback."""

from collections.abc import Sequence

from sqlalchemy import func, null, select

from db.conditions import (
    Expression,
    Filter,
    all_of,
    any_of,
    any_of_ignoring_case,
    end_of,
    equals,
    start_of,
    utc_day,
)
from db.database import Connection, Row
from db.feedback.search import matches
from db.listing import Listing, Query
from db.products import named_any_of
from db.tables.feedback import PERSONAL_TEXT, PUBLIC_TEXT, feedback
from db.tables.products import products
from db.viewer import Viewer, personal

PERSONAL = [feedback.c[name] for name in (*PERSONAL_TEXT, "context")]
PUBLIC: list[Expression] = [
    *(
        feedback.c[name]
        for name in ("id", "created", "product_id", "happy", "url_domain", "has_email", "bigrams")
    ),
    *(feedback.c[name] for name in PUBLIC_TEXT if name != "version"),
    feedback.c.version.label("version_name"),
]
_LISTS = {
    "versions": feedback.c.version,
    "platforms": feedback.c.platform,
    "locales": feedback.c.locale,
    "categories": feedback.c.category,
    "sources": feedback.c.source,
    "campaigns": feedback.c.campaign,
    "url_domains": feedback.c.url_domain,
}
_GROUPS = {
    "day": utc_day(feedback.c.created),
    "product_name": products.c.name,
    "version_name": feedback.c.version,
    "platform": feedback.c.platform,
    "locale": feedback.c.locale,
}


def _feedback(viewer: Viewer) -> Query:
    product_name = select(products.c.name).where(products.c.id == feedback.c.product_id).scalar_subquery()
    return select(
        *PUBLIC, product_name.label("product_name"), *personal(viewer, feedback.c.product_id, *PERSONAL)
    )


FEEDBACK = Listing(
    _feedback,
    order=(feedback.c.created, feedback.c.id),
    descending=True,
    filters={
        **{name: any_of_ignoring_case(column) for name, column in _LISTS.items()},
        "ids": any_of(feedback.c.id),
        "search": matches,
        "happy": equals(feedback.c.happy),
        "has_email": equals(feedback.c.has_email),
        "products": lambda names: named_any_of(feedback.c.product_id, names),
        "since": lambda day: feedback.c.created >= start_of(day),
        "until": lambda day: feedback.c.created <= end_of(day),
    },
)
ALL = FEEDBACK.everything()
BY_PRODUCT = FEEDBACK.by(feedback.c.product_id)
BY_VERSION = FEEDBACK.by(feedback.c.product_id, feedback.c.version)


def mood_counts() -> tuple[Expression, Expression]:
    count = func.count(feedback.c.id)
    return count.filter(feedback.c.happy).label("happy_count"), count.filter(~feedback.c.happy).label(
        "sad_count"
    )


async def counts(conn: Connection, given: Filter, group_by: Sequence[str], limit: int) -> list[Row]:
    keys = [_GROUPS[name] for name in group_by]
    shown = [(key if name in group_by else null()).label(name) for name, key in _GROUPS.items()]
    query = (
        select(*shown, func.count().label("total_count"), *mood_counts())
        .join_from(feedback, products)
        .where(all_of(FEEDBACK.filters, given))
        .group_by(*keys)
        .order_by(
            *(key if name == "day" else key.collate("C") for name, key in zip(group_by, keys, strict=True))
        )
    )
    return list(await conn.execute(query.limit(limit)))
