"""Finding users, and what they may do."""

import asyncio
from collections.abc import Sequence

import db.accounts
import db.groups
from resolvers import inputs
from resolvers.context import Context
from resolvers.reading import PUBLIC, Reader, Row

_users = Reader(signed_in_only="accounts")
_permissions = Reader(signed_in_only="permissions")

by_id = PUBLIC.one(db.accounts.BY_ID)  # bugs name people in public
find = _users.page(db.accounts.ALL)
by_login = _users.one(db.accounts.BY_LOGIN)
keys_of = _users.all(db.accounts.KEYS_BY_ACCOUNT)
_named = PUBLIC.one(db.accounts.BY_LOGIN)  # whoever knows a whole login learns no address by it

find_groups = _users.page(db.groups.ALL)
group_by_id = _users.one(db.groups.BY_ID)
groups_of = PUBLIC.all(db.groups.BY_MEMBER)
members_of = _users.page(db.groups.MEMBERS)

find_permissions = _permissions.page(db.accounts.ALL_PERMISSIONS)
find_roles = _permissions.page(db.accounts.ALL_ROLES)
permissions_of = _permissions.all(db.accounts.PERMISSIONS_BY_NAME)
roles_of = _permissions.values(db.accounts.ROLES_BY_NAME)


async def viewer(context: Context) -> Row | None:
    return await by_id(context, context.viewer.account_id) if context.viewer.is_signed_in else None


async def named(context: Context, logins: Sequence[str]) -> list[Row | None]:
    inputs.check({"logins": logins})
    return await asyncio.gather(*(_named(context, login) for login in logins))
