"""Reading crashes."""

from sqlalchemy import BigInteger, Text, select

from db.crashes.filters import OF_CRASHES
from db.crashes.membership import belongs
from db.database import Connection, Row
from db.listing import KeyColumns, Keys, Listing, Query, Relation, by_position, key_table
from db.products import VERSIONS, VersionKeys
from db.tables.crashes import crashes, signatures
from db.tables.products import products, versions
from db.viewer import Viewer, personal

_PERSONAL = (crashes.c.email, crashes.c.url, crashes.c.user_comments)
_PUBLIC = [column for column in crashes.c if column.name not in {"version", *(c.name for c in _PERSONAL)}]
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
        crashes.c.user_comments.is_not(None).label("has_comments"),
        _is_hang.label("is_hang"),
    )


CRASHES = Listing(
    _crashes, order=(crashes.c.date_processed, crashes.c.uuid), descending=True, filters=OF_CRASHES
)
ALL = CRASHES.everything()
BY_UUID = CRASHES.by(crashes.c.uuid)
BY_PRODUCT = CRASHES.by(crashes.c.product_id)
BY_SIGNATURE = CRASHES.by(crashes.c.signature_id)
HANG_PARTNERS = Relation(
    CRASHES,
    KeyColumns(hang_id=Text(), uuid=Text()),
    lambda crash: (crashes.c.hang_id == crash.c.hang_id) & (crashes.c.uuid != crash.c.uuid),
)
BY_VERSION = Relation(CRASHES, VersionKeys(), lambda version: belongs(crashes, version))


async def versions_of(conn: Connection, viewer: Viewer, keys: Keys) -> list[Row | None]:
    """For keys of (product id, version, base version, channel, build id), each one's version."""
    texts = dict.fromkeys(("version", "base_version", "release_channel", "build_id"), Text())
    crash = key_table(keys, product_id=BigInteger(), **texts)
    query = VERSIONS.visible(viewer).add_columns(crash.c.position).where(belongs(crash, versions))
    # A crash of 50.0b2 also belongs to 50.0b, which stands for all the betas.
    most_exact_first = query.order_by(versions.c.beta_number.nulls_last(), versions.c.build_type.nulls_last())
    return [rows[0] if rows else None for rows in by_position(await conn.execute(most_exact_first), keys)]
