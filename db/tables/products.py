from sqlalchemy import BigInteger, Column, Date, Double, Index, Integer, Table, Text, UniqueConstraint, func

from db.tables.base import Ordered, flag, metadata, reference, serial, text

# Each old API lists only its own products and versions: `in_crash_reports` and `in_tracker` say whose.
products = Table(
    "products",
    metadata,
    serial(),
    text("name"),
    text("description", ""),
    flag("in_crash_reports"),
    flag("in_tracker"),
    Column("sort", Integer, nullable=False, server_default="0"),
    Column("rapid_release_version", Text),
    Column("release_name", Text),
    flag("takes_bugs", True),
    flag("has_unconfirmed", True),
    text("default_milestone", "---"),
)
Index("products_name_key", func.lower(products.c.name), unique=True)

versions = Table(
    "versions",
    metadata,
    serial(),
    reference("product_id", "products"),
    text("name"),
    # The next three follow from the name: see `db.version_names`.
    text("base_version"),
    Column("beta_number", Integer),
    Column("sort_key", Ordered, nullable=False),
    flag("in_crash_reports"),
    flag("in_tracker"),
    Column("build_type", Text),
    Column("start_date", Date),
    Column("end_date", Date),
    flag("is_featured"),
    Column("throttle", Double, nullable=False, server_default="100"),
    Column("branch", Text),
    UniqueConstraint("product_id", "name"),
)

builds = Table(
    "builds",
    metadata,
    serial(),
    reference("product_id", "products"),
    text("version"),  # as the build reports it: 14.0 for a beta of 14.0
    text("build_id"),
    text("platform"),
    text("build_type"),
    text("repository", ""),
    Column("beta_number", Integer),
    UniqueConstraint(
        "product_id", "version", "build_id", "platform", "build_type", "repository", name="builds_key"
    ),
)

active_users = Table(
    "active_users",
    metadata,
    reference("product_id", "products", primary_key=True),
    Column("version", Text, primary_key=True),
    Column("day", Date, primary_key=True),
    Column("os_name", Text, primary_key=True),
    Column("os_version", Text, primary_key=True),
    Column("users", BigInteger, nullable=False),
)
