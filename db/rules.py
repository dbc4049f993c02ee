"""Update rules."""

from sqlalchemy import BigInteger, ColumnElement, cast, func, literal, or_, select
from sqlalchemy.dialects.postgresql import insert

from db import bulk
from db.bulk import Values
from db.conditions import any_of, equals, in_range
from db.database import Connection, Row
from db.listing import Listing, Query, Relation
from db.tables.rules import rules
from db.viewer import Viewer

_RELEASE_COLUMNS = (rules.c.mapping, rules.c.fallback_mapping, rules.c.whitelist)


def _rules(viewer: Viewer) -> Query:
    return select(*(c for c in rules.c if c.name != "product"), rules.c.product.label("product_name"))


def _names_release(name: object) -> ColumnElement[bool]:
    return or_(*(column == name for column in _RELEASE_COLUMNS))


def _serves_channel(channel: str) -> ColumnElement[bool]:
    escaped = func.regexp_replace(rules.c.channel, r"([\\%_])", r"\\\1", "g")
    pattern = func.replace(escaped, "*", "%")
    names = {channel, channel.partition("-cck-")[0]}
    return or_(rules.c.channel.is_(None), *(literal(name).like(pattern) for name in names))


RULES = Listing(
    _rules,
    order=(cast(-rules.c.priority, BigInteger), rules.c.id),
    filters={
        "ids": any_of(rules.c.id),
        "product": equals(rules.c.product),
        "channel": equals(rules.c.channel),
        "serves_channel": _serves_channel,
        "release": _names_release,
        "background_rate": in_range(rules.c.background_rate),
    },
)
ALL = RULES.everything()
BY_ID = RULES.by(rules.c.id)
BY_ALIAS = RULES.by(rules.c.alias)
BY_PRODUCT = RULES.by_name(rules.c.product)
BY_RELEASE = Relation(
    RULES, RULES.by(rules.c.mapping).parents, lambda release: _names_release(release.c.key_0)
)


async def with_alias(conn: Connection, alias: str) -> int | None:
    return (await conn.scalars(select(rules.c.id).where(rules.c.alias == alias))).first()


async def put(conn: Connection, values: Values) -> Row | None:
    """Store a rule under its id. None means that it was there already, just so."""
    await bulk.reserve_ids(conn, rules, values["id"])
    return await bulk.put_versioned(conn, insert(rules).values(values), key="id")
