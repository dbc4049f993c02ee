"""Releases."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import func, select

from db.changes.store import Store
from db.conditions import any_of, equals
from db.database import Connection, Row
from db.listing import Listing, Query
from db.tables.products import products
from db.tables.releases import releases
from db.viewer import Viewer

_product_id = (
    select(products.c.id)
    .where(func.lower(products.c.name) == func.lower(releases.c.product))
    .scalar_subquery()
)


def _releases(viewer: Viewer) -> Query:
    return select(
        *(column for column in releases.c if column.name not in ("blob", "product")),
        releases.c.product.label("product_name"),
        _product_id.label("product_id"),
    )


RELEASES = Listing(
    _releases,
    order=(releases.c.name,),
    filters={
        "names": any_of(releases.c.name),
        "name_prefix": lambda prefix: func.starts_with(releases.c.name, prefix),
        "product": equals(releases.c.product),
        "version": equals(releases.c.version_name),
        "read_only": equals(releases.c.read_only),
    },
)
ALL = RELEASES.everything()
BY_NAME = RELEASES.by(releases.c.name)
BY_PRODUCT = RELEASES.by_name(releases.c.product)
BY_VERSION = RELEASES.by(_product_id, releases.c.version_name)
BLOB_BY_NAME = Listing(lambda _: select(releases.c.blob), order=(releases.c.name,)).by(releases.c.name)
STORE = Store("release", releases, ("name",), RELEASES)

SUPERBLOB = 4000


async def blobs(conn: Connection, names: Iterable[str]) -> dict[str, Any]:
    query = select(releases.c.name, releases.c.blob).where(any_of(releases.c.name)(names))
    return dict((await conn.execute(query)).all())


async def named(conn: Connection, names: Iterable[str]) -> dict[str, Row]:
    return {
        row.name: row for row in await conn.execute(_releases(Viewer()).where(any_of(releases.c.name)(names)))
    }


async def existing(conn: Connection, names: Iterable[str]) -> set[str]:
    return set(await conn.scalars(select(releases.c.name).where(any_of(releases.c.name)(names))))


async def bundles(conn: Connection) -> dict[str, list[str]]:
    """The releases that each superblob bundles."""
    query = select(releases.c.name, releases.c.blob["blobs"]).where(releases.c.schema_version == SUPERBLOB)
    return {name: parts or [] for name, parts in await conn.execute(query)}
