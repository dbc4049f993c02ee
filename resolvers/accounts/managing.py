"""What an operator does to accounts. Whoever can reach the database needs no permission and no signoff."""

import re
from collections.abc import Sequence

import db.accounts
from db.database import Connection, Row
from resolvers.accounts import credentials, permissions
from resolvers.changes.editing import Editor
from resolvers.errors import Code, Refused, invalid
from resolvers.values import require_storable

LONGEST_LOGIN = 255
# Basic sign-in parts at a colon, URLs at a slash.
_LOGIN = re.compile(rf"[^\s:/\x00-\x1f]{{1,{LONGEST_LOGIN}}}")


async def add(conn: Connection, login: str, *, password: str | None, admin: bool, real_name: str = "") -> str:
    """Create an account, and return its first API key."""
    require_storable("login", real_name)
    check_login(login)
    password_hash = None if password is None else await credentials.hash_password(password)
    account_id = await db.accounts.add(conn, login=login, real_name=real_name, password_hash=password_hash)
    if account_id is None:
        raise Refused.because(Code.ALREADY_EXISTS, f"There is already an account {login}.", "login")
    if admin:
        await grant(conn, login, "admin")
    return await credentials.issue_key(conn, account_id)


def check_login(login: str) -> None:
    require_storable("login", login)
    if not _LOGIN.fullmatch(login):
        raise invalid("login", f"A login has 1 to {LONGEST_LOGIN} characters, and no space, colon or slash.")


async def overview(conn: Connection) -> list[Row]:
    return await db.accounts.overview(conn)


async def existing(conn: Connection, login: str) -> Row:
    require_storable("login", login)
    if (account := await db.accounts.with_login(conn, login)) is None:
        raise Refused.because(Code.NOT_FOUND, f"There is no account {login}.", "login")
    return account


async def set_password(conn: Connection, login: str, password: str) -> None:
    account = await existing(conn, login)
    await db.accounts.change(conn, account.id, password_hash=await credentials.hash_password(password))
    await db.accounts.remove_tokens_of(conn, account.id)


async def set_disabled(conn: Connection, login: str, reason: str | None) -> None:
    """A reason disables the account, and None enables it."""
    require_storable("reason", reason)
    await db.accounts.change(conn, (await existing(conn, login)).id, disabled_reason=reason)


async def issue_key(conn: Connection, login: str, label: str) -> str:
    return await credentials.issue_key(conn, (await existing(conn, login)).id, label)


async def keys_of(conn: Connection, login: str) -> list[Row]:
    return await db.accounts.keys_of(conn, (await existing(conn, login)).id)


async def revoke_keys(conn: Connection, login: str, key: str | None) -> int:
    """Revoke the key that is given whole or by its listed beginning, or with None all the account's keys."""
    doomed = [row.id for row in await keys_of(conn, login) if key is None or key.startswith(row.prefix)]
    if key is not None and not doomed:
        raise Refused.because(Code.NOT_FOUND, f"{login} has no such key.", "key")
    await db.accounts.remove_keys(conn, doomed)
    return len(doomed)


async def grant(
    conn: Connection, login: str, permission: str, products: Sequence[str] = (), actions: Sequence[str] = ()
) -> None:
    """Give a permission, or replace its limits."""
    editor, key = await Editor.operator(conn), {"username": login, "permission": permission}
    options = {"products": list(products) or None, "actions": list(actions) or None}
    await editor.write(
        permissions.PERMISSIONS, await editor.find(permissions.PERMISSIONS, key), key | {"options": options}
    )


async def revoke(conn: Connection, login: str, permission: str) -> None:
    await (await Editor.operator(conn)).delete(
        permissions.PERMISSIONS, {"username": login, "permission": permission}
    )


async def grant_role(conn: Connection, login: str, role: str) -> None:
    await permissions.grant_role(await Editor.operator(conn), login, role)


async def revoke_role(conn: Connection, login: str, role: str) -> None:
    await (await Editor.operator(conn)).delete(permissions.ROLES, {"username": login, "role": role})
