"""Reading crashes."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Text, select

from db.conditions import Filter, any_of, equals, in_range, text_match
from db.crashes.membership import belongs, belongs_to_any
from db.database import Connection, Row
from db.listing import Keys, Listing, Query, Relation, by_position, key_table
from db.products import VERSIONS, named_any_of, version_table
from db.tables.crashes import crashes, signatures
from db.tables.products import products, versions
from db.viewer import Viewer, personal

_PERSONAL = (crashes.c.email, crashes.c.url, crashes.c.user_comments)
_PUBLIC = [column for column in crashes.c if column.name not in {"version", *(c.name for c in _PERSONAL)}]
_TEXT_FILTERS = (
    "release_channel", "build_id", "os_name", "os_version", "cpu_name", "reason", "process_type",
)  # fmt: skip
_is_hang = crashes.c.hang_id.is_not(None)


def _crashes(viewer: Viewer) -> Query:
    # Subqueries, unlike joins, run only for the rows of the page and not at all for a count.
    signature = select(signatures.c.text).where(signatures.c.id == crashes.c.signature_id)
    product_name = select(products.c.name).where(products.c.id == crashes.c.product_id)
    return select(
        *_PUBLIC,
        *personal(viewer, crashes.c.product_id, *_PERSONAL),
        crashes.c.version.label("version_name"),
        signature.scalar_subquery().label("signature"),
        product_name.scalar_subquery().label("product_name"),
        _is_hang.label("is_hang"),
    )


def _signature_matches(match: Filter) -> ColumnElement[bool]:
    """Match the few signatures, and not the many crashes."""
    matching = select(signatures.c.id).where(text_match(signatures.c.text)(match)).correlate(None)
    has_match = crashes.c.signature_id.in_(matching)
    return has_match | crashes.c.signature_id.is_(None) if _matches_null(match) else has_match


def _matches_null(match: Iterable[tuple[str, Any]]) -> bool:
    return all(
        (name == "is_null" and value) or (name == "not_" and not _matches_null(value))
        for name, value in match
    )


CRASHES = Listing(
    _crashes,
    order=(crashes.c.date_processed, crashes.c.uuid),
    descending=True,
    filters={
        "uuids": any_of(crashes.c.uuid),
        "products": lambda names: named_any_of(crashes.c.product_id, names),
        "versions": lambda names: belongs_to_any(crashes, names),
        "signature": _signature_matches,
        "date_processed": in_range(crashes.c.date_processed),
        "uptime": in_range(crashes.c.uptime),
        "is_hang": equals(_is_hang),
        **{name: text_match(crashes.c[name]) for name in _TEXT_FILTERS},
    },
)
ALL = CRASHES.everything()
BY_UUID = CRASHES.by(crashes.c.uuid)
BY_PRODUCT = CRASHES.by(crashes.c.product_id)
BY_SIGNATURE = CRASHES.by(crashes.c.signature_id)
BY_VERSION = Relation(CRASHES, version_table, lambda version: belongs(crashes, version))


async def versions_of(conn: Connection, viewer: Viewer, keys: Keys) -> list[Row | None]:
    """For keys of (product id, version, base version, channel, build id), each one's version."""
    texts = dict.fromkeys(("version", "base_version", "release_channel", "build_id"), Text())
    crash = key_table(keys, product_id=BigInteger(), **texts)
    query = VERSIONS.visible(viewer).add_columns(crash.c.position).where(belongs(crash, versions))
    # A crash of 50.0b2 also belongs to 50.0b, which stands for all the betas.
    most_exact_first = query.order_by(versions.c.beta_number.nulls_last(), versions.c.build_type.nulls_last())
    return [rows[0] if rows else None for rows in by_position(await conn.execute(most_exact_first), keys)]
