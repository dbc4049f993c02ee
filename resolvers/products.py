"""Products, versions and builds."""

from datetime import date

import db.products
from resolvers.context import Context
from resolvers.reading import PUBLIC, Row
from resolvers.values import require_storable

find = PUBLIC.page(db.products.ALL)
by_id = PUBLIC.one(db.products.BY_ID)
by_name = PUBLIC.one(db.products.BY_NAME)

find_versions = PUBLIC.page(db.products.ALL_VERSIONS)
version_by_id = PUBLIC.one(db.products.VERSION_BY_ID)
version_by_name = PUBLIC.one(db.products.VERSION_BY_NAME)
versions_of_product = PUBLIC.page(db.products.VERSIONS_BY_PRODUCT)
builds_of_version = PUBLIC.page(db.products.BUILDS_BY_VERSION)
find_builds = PUBLIC.page(db.products.ALL_BUILDS)


async def active_users(context: Context, product: str, version: str, since: date, until: date) -> list[Row]:
    context.require_reader()
    require_storable(None, (product, version))
    async with context.database.connection() as conn:
        return await db.products.users_by_day(conn, product, version, since, until)
