"""Products, versions and builds."""

import db.products
from resolvers.reading import PUBLIC

find = PUBLIC.page(db.products.ALL)
by_id = PUBLIC.one(db.products.BY_ID)
by_name = PUBLIC.one(db.products.BY_NAME)

find_versions = PUBLIC.page(db.products.ALL_VERSIONS)
version_by_id = PUBLIC.one(db.products.VERSION_BY_ID)
version_by_name = PUBLIC.one(db.products.VERSION_BY_NAME)
versions_of_product = PUBLIC.page(db.products.VERSIONS_BY_PRODUCT)
builds_of_version = PUBLIC.page(db.products.BUILDS_BY_VERSION)
