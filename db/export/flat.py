"""The kinds whose rows each come from one table."""

from collections.abc import Collection

from sqlalchemy import Table, func, select

from db.conditions import Expression
from db.listing import Query
from db.tables.accounts import permissions, roles
from db.tables.crashes import crashes, signatures
from db.tables.feedback import PERSONAL_TEXT, PUBLIC_TEXT, feedback
from db.tables.products import active_users, builds, products, versions
from db.tables.releases import releases
from db.tables.rules import rules

_product = products.c.name.label("product")
_CRASH = """
    version build_id:build release_channel client_crash_date os_name os_version cpu_name cpu_info reason address
    uptime install_age last_crash hang_id:hangid process_type plugin_name:pluginName
    plugin_filename:pluginFilename plugin_version:pluginVersion flash_version addons addons_checked duplicate_of
    stack:dump app_notes processor_notes topmost_filenames product_guid:productid
    processing_started:started_datetime processing_completed:completed_datetime
"""
_RULE = """
    id:rule_id alias priority background_rate:backgroundRate update_type mapping fallback_mapping:fallbackMapping
    whitelist product channel version build_id:buildID build_target:buildTarget locale os_version:osVersion
    system_capabilities:systemCapabilities distribution dist_version:distVersion
    header_architecture:headerArchitecture comment data_version
"""


def named(table: Table, names: str | Collection[str]) -> list[Expression]:
    """Columns, each given as `name` or as `name:its name in a file`."""
    pairs = (name.partition(":") for name in (names.split() if isinstance(names, str) else names))
    return [table.c[name].label(label or name) for name, _, label in pairs]


def all_products(personal: bool) -> Query:
    release_name = func.coalesce(products.c.release_name, func.lower(products.c.name)).label("release_name")
    query = select(*named(products, "name:product_name sort rapid_release_version"), release_name)
    return query.where(products.c.in_crash_reports).order_by(products.c.name)


def all_versions(personal: bool) -> Query:
    own = named(versions, "name:version build_type start_date end_date is_featured throttle branch")
    query = select(_product, *own).join_from(versions, products).where(versions.c.in_crash_reports)
    return query.order_by(products.c.name, versions.c.sort_key, versions.c.name)


def all_builds(personal: bool) -> Query:
    own = named(builds, "version platform build_id build_type beta_number repository")
    return select(_product, *own).join_from(builds, products).order_by(products.c.name, *own)


def all_active_users(personal: bool) -> Query:
    key = [
        active_users.c.day.label("date"),
        products.c.name.label("product_name"),
        *named(
            active_users, "version:product_version os_name:product_os_platform os_version:product_os_version"
        ),
    ]
    return (
        select(*key, active_users.c.users.label("adu_count")).join_from(active_users, products).order_by(*key)
    )


def all_crashes(personal: bool) -> Query:
    # Subqueries, unlike joins, leave the rows in the order of the primary key, so nothing is sorted.
    product = select(products.c.name).where(products.c.id == crashes.c.product_id)
    signature = select(signatures.c.text).where(signatures.c.id == crashes.c.signature_id)
    return select(
        *named(crashes, "uuid date_processed"),
        signature.scalar_subquery().label("signature"),
        product.scalar_subquery().label("product"),
        *named(crashes, _CRASH),
        *named(crashes, "email url user_comments" if personal else ""),
    ).order_by(crashes.c.date_processed, crashes.c.uuid)


def all_rules(personal: bool) -> Query:
    return select(*named(rules, _RULE)).order_by(rules.c.id)


def all_releases(personal: bool) -> Query:
    return select(*named(releases, "name product read_only data_version blob")).order_by(releases.c.name)


def all_permissions(personal: bool) -> Query:
    held = select(roles.c.role).where(func.lower(roles.c.username) == func.lower(permissions.c.username))
    return select(
        *named(permissions, "username permission options data_version"),
        func.array(held.order_by(roles.c.role).scalar_subquery()).label("roles"),
    ).order_by(permissions.c.username, permissions.c.permission)


def all_feedback(personal: bool) -> Query:
    query = select(
        *named(feedback, "id created happy"),
        _product,
        *named(feedback, (*PUBLIC_TEXT, "url_domain", "has_email")),
        *named(feedback, (*PERSONAL_TEXT, "context") if personal else ()),
    )
    return query.join_from(feedback, products).order_by(feedback.c.id)
