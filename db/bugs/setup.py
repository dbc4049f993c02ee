"""What bugs are filed under and described with: products, components, versions and listed values."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import BigInteger, Text, cast, func, literal, select

from db import bulk
from db.accounts import USERS
from db.database import Connection, Row
from db.listing import Listing
from db.products import VERSIONS
from db.records import Records
from db.tables.accounts import accounts
from db.tables.bugs import bug_field_values, component_cc, components, milestones
from db.tables.crashes import crash_counts, signatures
from db.tables.products import products, versions

PRODUCT_RECORDS, VERSION_RECORDS = Records(products), Records(versions)
COMPONENT_RECORDS, MILESTONE_RECORDS = Records(components), Records(milestones)
VALUE_RECORDS = Records(bug_field_values, "value")

# The flags of a type that only an import has brought can be changed, but no new one can be set.
_target = bug_field_values.c.field
flag_types = (
    select(
        bug_field_values.c.id,
        bug_field_values.c.value.label("name"),
        (_target == "attachment_flag").label("is_for_attachments"),
        (_target != "imported_flag").label("is_active"),
    )
    .where(_target.in_(("bug_flag", "attachment_flag", "imported_flag")))
    .subquery()
)

_COMPONENTS = Listing(lambda _: select(components), order=(func.lower(components.c.name), components.c.id))
COMPONENT_BY_ID = _COMPONENTS.by(components.c.id)
COMPONENTS_BY_PRODUCT = _COMPONENTS.by(components.c.product_id)
DEFAULT_CC = USERS.through(accounts.c.id == component_cc.c.account_id, component_cc.c.component_id)
MILESTONES_BY_PRODUCT = Listing(lambda _: select(milestones), order=(milestones.c.name.collate("C"),)).by(
    milestones.c.product_id
)
VERSIONS_BY_PRODUCT = Listing(
    lambda viewer: VERSIONS.visible(viewer).where(versions.c.in_tracker), order=VERSIONS.order
).by(versions.c.product_id)
VALUES_BY_FIELD = Listing(lambda _: select(bug_field_values.c.value), order=(bug_field_values.c.id,)).by(
    bug_field_values.c.field
)
FLAG_TYPES_BY_ACTIVITY = Listing(lambda _: select(flag_types), order=(flag_types.c.id,)).by(
    flag_types.c.is_active
)


async def flag_type(conn: Connection, id_: int | None, name: str | None) -> Row | None:
    is_it = (flag_types.c.id == id_) | (func.lower(flag_types.c.name) == func.lower(literal(name, Text)))
    return (await conn.execute(select(flag_types).where(is_it).order_by(flag_types.c.id))).first()


async def add_default_cc(conn: Connection, component_id: int, account_ids: Iterable[int]) -> None:
    await bulk.insert_missing(
        conn, component_cc, [{"component_id": component_id, "account_id": id_} for id_ in account_ids]
    )


async def default_cc(conn: Connection, component_id: int) -> list[Row]:
    query = select(accounts.c.id, accounts.c.login).join(component_cc)
    return list(await conn.execute(query.where(component_cc.c.component_id == component_id)))


async def crashes_by(
    conn: Connection, column: str, signature: str, product_id: int, since: date
) -> list[Row]:
    """A signature's crashes for each value of a column of the daily counts, most first."""
    value, total = crash_counts.c[column], cast(func.sum(crash_counts.c.crashes), BigInteger)
    query = select(value.label("value"), total.label("crashes")).where(
        crash_counts.c.signature_id == signatures.c.id,
        signatures.c.text == signature,
        crash_counts.c.product_id == product_id,
        crash_counts.c.day >= since,
    )
    return list(await conn.execute(query.group_by(value).having(total > 0).order_by(total.desc(), value)))
