"""Update rules, and the shutoffs that overrule them."""

from sqlalchemy import BigInteger, ColumnElement, cast, func, literal, or_, select

from db import bulk
from db.changes.store import Store
from db.conditions import any_of, equals, in_range
from db.database import Connection
from db.listing import Listing, Query, Relation
from db.tables.rules import rules, shutoffs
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
STORE = Store("rule", rules, ("id",), RULES)

SHUTOFFS = Listing(
    lambda _: select(shutoffs, shutoffs.c.product.label("product_name")),
    order=(shutoffs.c.product, shutoffs.c.channel),
    filters={"product": equals(shutoffs.c.product), "channel": equals(shutoffs.c.channel)},
)
ALL_SHUTOFFS = SHUTOFFS.everything()
SHUTOFF_STORE = Store("shutoff", shutoffs, ("product", "channel"), SHUTOFFS)


async def with_alias(conn: Connection, alias: str) -> int | None:
    return (await conn.scalars(select(rules.c.id).where(rules.c.alias == alias))).first()


async def reserve_id(conn: Connection, rule_id: int) -> None:
    await bulk.reserve_ids(conn, rules, rule_id)


async def naming(conn: Connection, release: str) -> list[int]:
    return list(await conn.scalars(select(rules.c.id).where(_names_release(release)).order_by(rules.c.id)))
