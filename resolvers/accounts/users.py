"""What admins do to accounts through the API."""

from collections.abc import Sequence
from typing import Any

import db.accounts
import db.groups
from db.bugs.editing import ACCOUNTS, Named, take_turn
from db.database import Connection, Row
from resolvers import inputs
from resolvers.accounts import credentials, managing
from resolvers.accounts.groups import require_changeable
from resolvers.bugs.fields import LONGEST_TEXT
from resolvers.context import Context
from resolvers.errors import Code, Refused, not_found
from resolvers.inputs import Change, Given, Updated
from resolvers.values import as_id


async def create(context: Context, given: Given) -> int:
    values = await _checked(context, given)
    async with context.database.transaction() as conn:
        await take_turn(conn)
        if (id_ := await db.accounts.add(conn, **values)) is None:
            raise _taken(values["login"])
        if "password_hash" in values:
            await _require_no_role(conn, values["login"])
        return id_


async def update(context: Context, ids: Sequence[str], logins: Sequence[str], given: Given) -> list[Updated]:
    values = await _checked(context, given)
    async with context.database.transaction() as conn:
        await take_turn(conn)
        updates = []
        for account in await inputs.targets(conn, ACCOUNTS, "account", ids, logins):
            if values.get("login", account.login) != account.login:
                await _check_new_login(conn, account, values["login"])
            changes = inputs.changes_to(
                account, {name: values[name] for name in values if name != "password_hash"}
            )
            if "password_hash" in values:
                if account.id != context.viewer.account_id:
                    await _require_no_role(conn, account.login)
                await db.accounts.remove_tokens_of(conn, account.id)
                changes.append(Change("password", "", ""))
            await ACCOUNTS.change(conn, account.id, **values)
            updates.append(
                Updated(account.id, changes + await _edit_groups(conn, account.id, given.get("groups", {})))
            )
        return updates


async def _checked(context: Context, given: Given) -> dict[str, Any]:
    inputs.require_admin(context, "change accounts")
    inputs.check(given)
    values = {name: given[name] for name in ("login", "email_enabled") if name in given}
    if "login" in given:
        managing.check_login(given["login"])
    if "real_name" in given:
        values["real_name"] = inputs.limited("real_name", given["real_name"].strip(), managing.LONGEST_LOGIN)
    if "disabled_reason" in given:
        values["disabled_reason"] = (
            inputs.limited("disabled_reason", given["disabled_reason"].strip(), LONGEST_TEXT) or None
        )
    if "password" in given:
        values["password_hash"] = await credentials.hash_password(given["password"])
    return values


async def _check_new_login(conn: Connection, account: Row, login: str) -> None:
    if holder := await ACCOUNTS.named(conn, login):
        if holder.id != account.id:
            raise _taken(login)
        return  # only its letter case changes
    for name in (account.login, login):
        if await db.accounts.PERMISSION_STORE.all(conn, username=name):
            message = f"Permissions belong to a name, and {name} holds some. Revoke them before renaming."
            raise Refused.because(Code.CONFLICT, message, "login")


async def _require_no_role(conn: Connection, login: str) -> None:
    """Or one admin could give the signoffs of several people."""
    if await db.accounts.ROLE_STORE.all(conn, username=login):
        message = f"{login} may sign off, so only the `shipgraph user` command can set that password."
        raise Refused.because(Code.FORBIDDEN, message, "password")


async def _edit_groups(conn: Connection, account_id: int, edit: Given) -> list[Change]:
    async def find(key: str) -> Named:
        group = await db.groups.RECORDS.named(conn, key) or await db.groups.RECORDS.get(conn, as_id(key))
        if group is None:
            raise not_found(f"group {key}", "groups")
        require_changeable(group, "groups")
        return Named(group.id, group.name)

    before = frozenset(Named(group.id, group.name) for group in await db.groups.listing(conn, account_id))
    if (after := await inputs.edited(before, edit, find)) == before:
        return []
    await db.groups.set_listed(conn, account_id, [group.id for group in after])
    return [inputs.change("groups", before, after)]


def _taken(login: str) -> Refused:
    return Refused.because(Code.ALREADY_EXISTS, f"There is already an account {login}.", "login")
