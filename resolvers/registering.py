"""Telling shipgraph of versions, builds and user counts."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any

import db.products
from db import version_names
from db.database import Connection
from resolvers import access, builds, products
from resolvers.context import Context
from resolvers.errors import Code, Refused, invalid, refuse_faults
from resolvers.paging import LARGEST_PAGE
from resolvers.reading import Row
from resolvers.values import require_storable, text_fault

_LONGEST = 100
_EARLIEST_BUILD = date(2005, 1, 1)


def _require(context: Context, product: str) -> None:
    access.require(context, "product", product, "change its versions, builds and user counts")


def _name_faults(given: Mapping[str, Any], *names: str) -> dict[str, str | None]:
    return {name: text_fault(given[name].strip(), _LONGEST, required=True) for name in names}


async def _known(conn: Connection, product: str) -> int:
    if (product_id := await db.products.id_of(conn, product)) is None:
        raise invalid("product", f"There is no product {product!r}.")
    return product_id


async def set_version(context: Context, given: Mapping[str, Any]) -> Row:
    _require(context, given["product"])
    refuse_faults(_name_faults(given, "product", "name") | {"branch": text_fault(given["branch"], _LONGEST)})
    name, product = given["name"].strip(), given["product"].strip()
    values = {key: value for key, value in given.items() if value is not None} | {
        "name": name,
        "product": product,
    }
    async with context.database.transaction() as conn:
        await db.products.store_versions(
            conn,
            [{"product": product, "name": name, "build_type": version_names.build_type(name)}],
            replace=False,
        )
        await db.products.store_versions(conn, [values])
        product_id = await _known(conn, product)
    return await products.version_by_name(context, (product_id, name))


async def add_build(context: Context, given: Mapping[str, Any]) -> None:
    _require(context, given["product"])
    day, is_beta = builds.day_of(given["build_id"]), given["build_type"] == "beta"
    is_recent = day is not None and _EARLIEST_BUILD <= day <= datetime.now(UTC).date() + timedelta(31)
    number = given["beta_number"] if is_beta else None
    refuse_faults(
        _name_faults(given, "product", "version", "platform")
        | {
            "build_id": None
            if is_recent
            else "A build id begins with a day from 2005 to a month ahead, like 20151029151421.",
            "beta_number": "A beta needs its number." if is_beta and number not in range(10**6) else None,
            "repository": text_fault(given["repository"], _LONGEST),
        }
    )
    build = {
        **given,
        "version": version_names.parse(given["version"].strip()).base_version,
        "beta_number": number,
    }
    build["repository"] = given["repository"] or ""
    async with context.database.transaction() as conn:
        if not await db.products.add_build(conn, await _known(conn, given["product"]), build):
            raise Refused.because(Code.ALREADY_EXISTS, "This build is registered already.", "build_id")
        await builds.store(conn, [build])


async def set_featured(context: Context, versions_by_product: Mapping[str, Sequence[str]]) -> list[str]:
    """Replace the featured versions of each known product, and give those products' names."""
    access.products_allowed(context, "product", "choose featured versions")
    require_storable("lists", versions_by_product)
    known = []
    async with context.database.transaction() as conn:
        for product, names in sorted(versions_by_product.items()):
            if (product_id := await db.products.id_of(conn, product)) is not None:
                _require(context, product)
                await db.products.set_featured(conn, product_id, names)
                known.append(product)
    return known


async def set_active_users(context: Context, counts: Sequence[Mapping[str, Any]]) -> int:
    access.products_allowed(context, "product", "send user counts")
    if len(counts) > LARGEST_PAGE:
        raise invalid("counts", f"These are {len(counts)} counts; at most {LARGEST_PAGE:,} are allowed.")
    for count in counts:
        _require(context, count["product"])
        systems = {name: text_fault(count[name], _LONGEST) for name in ("os_name", "os_version")}
        is_real_day = date.min < count["day"] < date.max  # the driver takes those two for infinity
        refuse_faults(
            _name_faults(count, "product", "version")
            | systems
            | {
                "users": "This must not be negative." if count["users"] < 0 else None,
                "day": None if is_real_day else "This is no day of ours.",
            }
        )
    async with context.database.transaction() as conn:
        await db.products.store_active_users(conn, counts)
    return len(counts)
