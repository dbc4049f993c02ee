"""Groups of accounts, which bugs can be restricted to."""

from collections.abc import Collection

from sqlalchemy import delete, exists, false, func, select, true

from db import bulk
from db.accounts import USERS
from db.conditions import any_of, any_of_ignoring_case
from db.database import Connection, Row
from db.listing import KeyColumns, Listing, Query, Relation
from db.membership import HOLDS, is_joined_by
from db.records import Records
from db.tables.accounts import accounts, group_members, groups
from db.viewer import Viewer

RECORDS = Records(groups)


def _groups(viewer: Viewer) -> Query:
    return select(groups).where(is_joined_by(viewer, groups.c.id))


def _groups_of_accounts(viewer: Viewer) -> Query:
    return select(groups).where(true() if viewer.is_admin else accounts.c.id == viewer.account_id)


def _members(viewer: Viewer) -> Query:
    return USERS.visible(viewer).where(true() if viewer.is_admin else false())


_BY_NAME = (func.lower(groups.c.name, type_=groups.c.name.type),)
GROUPS = Listing(
    _groups,
    order=_BY_NAME,
    filters={"ids": any_of(groups.c.id), "names": any_of_ignoring_case(groups.c.name)},
)
ALL = GROUPS.everything()
BY_ID = GROUPS.by(groups.c.id)
BY_MEMBER = Listing(_groups_of_accounts, order=_BY_NAME).through(HOLDS, accounts.c.id)
MEMBERS = Relation(
    Listing(_members, order=USERS.order),
    KeyColumns(id=groups.c.id.type),
    lambda group: exists().where(groups.c.id == group.c.id, HOLDS).correlate_except(groups),
)


async def joined(conn: Connection, viewer: Viewer, name: str) -> Row | None:
    return (await conn.execute(_groups(viewer).where(_BY_NAME[0] == func.lower(name)))).first()


async def listing(conn: Connection, account_id: int) -> list[Row]:
    """The groups that an account was put in."""
    return list(
        await conn.execute(select(groups).join(group_members).where(group_members.c.account_id == account_id))
    )


async def set_listed(conn: Connection, account_id: int, group_ids: Collection[int]) -> None:
    await conn.execute(delete(group_members).where(group_members.c.account_id == account_id))
    await bulk.insert_all(
        conn, group_members, [{"account_id": account_id, "group_id": id_} for id_ in group_ids]
    )


async def try_pattern(conn: Connection, pattern: str) -> None:
    """Run a pattern on every login, as reading a group's members will."""
    await conn.execute(select(func.count()).where(accounts.c.login.bool_op("~*")(pattern)))
