"""Products, their versions and builds, and how many people use them."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, Literal, TypeAlias

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    and_,
    cast,
    delete,
    func,
    not_,
    or_,
    select,
    tuple_,
    update,
)
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.types import TypeEngine

from db import bulk, version_names
from db.bulk import Values
from db.conditions import any_of, any_of_ignoring_case, equals
from db.database import Connection, Row
from db.listing import KeyColumns, Keys, Listing, Query, Relation
from db.tables.products import active_users, builds, products, versions
from db.viewer import Viewer

Use: TypeAlias = Literal["in_crash_reports", "in_tracker"]

PRODUCTS = Listing(
    lambda _: select(products),
    order=(products.c.sort, products.c.name),
    filters={
        "names": any_of_ignoring_case(products.c.name),
        "in_crash_reports": equals(products.c.in_crash_reports),
        "in_tracker": equals(products.c.in_tracker),
    },
)
ALL = PRODUCTS.everything()
BY_ID = PRODUCTS.by(products.c.id)
BY_NAME = PRODUCTS.by_name(products.c.name)


def named_any_of(product_id: ColumnElement[Any], names: Sequence[str]) -> ColumnElement[bool]:
    ids = select(products.c.id).where(any_of_ignoring_case(products.c.name)(names)).correlate(None)
    # Only with `=` can Postgres read an index in the order of its later columns.
    return product_id == ids.scalar_subquery() if len(names) == 1 else product_id.in_(ids)


def _versions(viewer: Viewer) -> Query:
    return select(versions, products.c.name.label("product_name")).join_from(versions, products)


def _is_active_on(day: object) -> ColumnElement[bool]:
    return and_(versions.c.start_date <= day, or_(versions.c.end_date.is_(None), versions.c.end_date >= day))


VERSIONS = Listing(
    _versions,
    order=(versions.c.sort_key, versions.c.id),
    descending=True,
    filters={
        "products": any_of_ignoring_case(products.c.name),
        "names": any_of(versions.c.name),
        "build_types": any_of(versions.c.build_type),
        "is_featured": equals(versions.c.is_featured),
        "in_crash_reports": equals(versions.c.in_crash_reports),
        "active_on": _is_active_on,
    },
)
ALL_VERSIONS = VERSIONS.everything()
VERSION_BY_ID = VERSIONS.by(versions.c.id)
VERSION_BY_NAME = VERSIONS.by(versions.c.product_id, versions.c.name)
VERSIONS_BY_PRODUCT = VERSIONS.by(versions.c.product_id)

BUILDS = Listing(
    lambda _: select(builds, products.c.name.label("product_name")).join_from(builds, products),
    order=(builds.c.build_id, builds.c.id),
    descending=True,
    filters={
        "products": any_of_ignoring_case(products.c.name),
        "versions": any_of(builds.c.version),
        "platforms": any_of_ignoring_case(builds.c.platform),
        "since": lambda day: builds.c.build_id.collate("C") >= day.isoformat().replace("-", ""),
    },
)
ALL_BUILDS = BUILDS.everything()


def _is_build_of(version: FromClause) -> ColumnElement[bool]:
    is_beta = version.c.build_type.is_not_distinct_from("beta")
    return and_(
        builds.c.product_id == version.c.product_id,
        builds.c.version == version.c.base_version,
        (builds.c.build_type == "beta") == is_beta,
        or_(not_(is_beta), version.c.beta_number.is_(None), builds.c.beta_number == version.c.beta_number),
    )


class VersionKeys(KeyColumns):
    """Keys of (product id, version name, *more), with what is known of each version.

    The version need not be registered; its `build_type` is then null.
    """

    def __init__(self, **more: TypeEngine[Any]) -> None:
        own = {name: versions.c[name].type for name in ("product_id", *version_names.VersionName._fields)}
        super().__init__(**own, **more)

    def table(self, is_single: bool) -> FromClause:
        wanted, known = super().table(is_single), versions.alias()
        same = and_(known.c.product_id == wanted.c.product_id, known.c.name == wanted.c.name)
        return select(wanted, known.c.build_type).outerjoin_from(wanted, known, same).subquery()

    def parameters(self, keys: Keys) -> dict[str, Any]:
        parsed = [(product_id, *version_names.parse(name), *rest) for product_id, name, *rest in keys]
        return super().parameters(parsed)


BUILDS_BY_VERSION = Relation(BUILDS, VersionKeys(), _is_build_of)


async def ensure(conn: Connection, names: Iterable[str], use: Use | None = None) -> dict[str, int]:
    """The ids of these products, after creating the missing ones."""
    ids = await bulk.ensure_names(conn, products.c.name, names)
    if use:
        unmarked = any_of(products.c.id)(ids.values()) & not_(products.c[use])
        await conn.execute(update(products).where(unmarked).values({use: True}))
    return ids


async def ids_by_exact_name(conn: Connection) -> dict[str, int]:
    return dict((await conn.execute(select(products.c.name, products.c.id))).all())


async def id_of(conn: Connection, name: str) -> int | None:
    return (await bulk.ids_by_name(conn, products.c.name, [name])).get(name)


async def set_featured(conn: Connection, product_id: int, names: Iterable[str]) -> None:
    featured = any_of(versions.c.name)(names) & versions.c.in_crash_reports
    await conn.execute(update(versions).filter_by(product_id=product_id).values(is_featured=featured))


async def add_build(conn: Connection, product_id: int, build: Values) -> bool:
    """False if it is there already."""
    values = {name: value for name, value in build.items() if name != "product"}
    return bool(
        (
            await conn.execute(
                insert(builds).values(product_id=product_id, **values).on_conflict_do_nothing()
            )
        ).rowcount
    )


async def users_by_day(conn: Connection, product: str, version: str, since: date, until: date) -> list[Row]:
    counts = active_users.c
    query = select(counts.day, counts.os_name, cast(func.sum(counts.users), BigInteger).label("users")).where(
        named_any_of(counts.product_id, [product]),
        counts.version == version,
        counts.day.between(since, until),
    )
    return list(
        await conn.execute(query.group_by(counts.day, counts.os_name).order_by(counts.day, counts.os_name))
    )


async def store_products(conn: Connection, rows: Sequence[Values]) -> None:
    marked = [{**row, "in_crash_reports": True} for row in rows]
    await bulk.upsert(conn, products, marked, key=[func.lower(products.c.name)])


def _version_values(product_id: int, name: str) -> dict[str, Any]:
    return {
        "product_id": product_id,
        "sort_key": version_names.sort_key(name),
        **version_names.parse(name)._asdict(),
    }


async def _with_product_ids(conn: Connection, rows: Sequence[Values]) -> list[dict[str, Any]]:
    ids = await ensure(conn, (row["product"] for row in rows), "in_crash_reports")
    return [
        {"product_id": ids[row["product"]]}
        | {name: value for name, value in row.items() if name != "product"}
        for row in rows
    ]


async def store_versions(conn: Connection, rows: Sequence[Values], *, replace: bool = True) -> None:
    """Register versions for crash reports. Without `replace`, one that is registered stays as it is."""
    values = [
        row | _version_values(row["product_id"], row["name"]) | {"in_crash_reports": True}
        for row in await _with_product_ids(conn, rows)
    ]
    only_if = None if replace else not_(versions.c.in_crash_reports)
    await bulk.upsert(conn, versions, values, key=["product_id", "name"], only_if=only_if)


async def ensure_tracker_versions(
    conn: Connection, keys: Iterable[tuple[int, str]]
) -> dict[tuple[int, str], int]:
    wanted = list(dict.fromkeys(keys))
    values = [_version_values(*key) | {"in_tracker": True} for key in wanted]
    await bulk.upsert(conn, versions, values, key=["product_id", "name"])
    key = (versions.c.product_id, versions.c.name)
    found = await conn.execute(select(versions.c.id, *key).where(tuple_(*key).in_(wanted)))
    return {(row.product_id, row.name): row.id for row in found}


async def store_builds(conn: Connection, rows: Sequence[Values]) -> None:
    key = ["product_id", "version", "build_id", "platform", "build_type", "repository"]
    await bulk.upsert(conn, builds, await _with_product_ids(conn, rows), key=key)


async def store_active_users(conn: Connection, rows: Sequence[Values]) -> None:
    await bulk.upsert(
        conn, active_users, await _with_product_ids(conn, rows), key=list(active_users.primary_key)
    )


async def forget_active_users(conn: Connection, product: str) -> None:
    await conn.execute(delete(active_users).where(named_any_of(active_users.c.product_id, [product])))


async def latest_users(conn: Connection, product: str) -> list[Row]:
    """Each version's users on each of the product's last 30 counted days, with its build type if registered."""
    own = named_any_of(active_users.c.product_id, [product])
    last_day = select(func.max(active_users.c.day)).where(own).correlate(None).scalar_subquery()
    registered = and_(
        versions.c.product_id == active_users.c.product_id, versions.c.name == active_users.c.version
    )
    key = (active_users.c.day, active_users.c.version, versions.c.build_type)
    query = select(*key, func.sum(active_users.c.users).label("users")).outerjoin_from(
        active_users, versions, registered
    )
    return list(await conn.execute(query.where(own, active_users.c.day > last_day - 30).group_by(*key)))
