"""Permissions and roles. They belong to a name, whether or not an account has that name."""

from collections.abc import Sequence
from typing import NamedTuple

import db.accounts
from db.database import Connection, Row
from resolvers import changes
from resolvers.errors import Code, Refused, invalid
from resolvers.values import require_storable

LONGEST_ROLE = 50
_WRITES = ("create", "modify", "delete")


class Limits(NamedTuple):
    """What a permission can be narrowed to."""

    products: bool
    actions: tuple[str, ...] = ()


PERMISSIONS = {
    "admin": Limits(products=True),
    "rule": Limits(True, _WRITES),
    "release": Limits(True, _WRITES),
    "release_locale": Limits(True, ("modify",)),
    "release_read_only": Limits(True, ("set", "unset")),
    "permission": Limits(False, _WRITES),
    "required_signoff": Limits(products=True),
    "scheduled_change": Limits(False, ("enact",)),
    "personal_data": Limits(products=True),
    "product": Limits(products=True),
    "crash_queue": Limits(products=False),
    "email_campaign": Limits(products=True),
}


async def grant(
    conn: Connection,
    username: str,
    permission: str,
    products: Sequence[str] = (),
    actions: Sequence[str] = (),
) -> None:
    """Give a permission, or replace its limits."""
    require_storable(None, (username, permission, products, actions))
    if (limits := PERMISSIONS.get(permission)) is None:
        raise invalid(
            "permission", f"{permission!r} is no permission. Choose from: {', '.join(PERMISSIONS)}."
        )
    if products and not limits.products:
        raise invalid("products", f"The permission {permission} cannot be limited to products.")
    if unknown := [action for action in actions if action not in limits.actions]:
        choices = ", ".join(limits.actions) or "none"
        raise invalid("actions", f"{unknown[0]!r} is no action of {permission}, which has: {choices}.")
    options = {
        name: list(values) for name, values in (("products", products), ("actions", actions)) if values
    }
    await _record(conn, await db.accounts.put_permission(conn, username, permission, options or None))


async def revoke(conn: Connection, username: str, permission: str) -> None:
    """Take a permission away. With a name's last permission go its roles."""
    require_storable(None, (username, permission))
    if (removed := await db.accounts.remove_permission(conn, username, permission)) is None:
        raise Refused.because(Code.NOT_FOUND, f"{username} does not hold the permission {permission}.")
    await _record(conn, removed, deleted=True)
    if not await db.accounts.holds_any_permission(conn, username):
        await db.accounts.remove_roles(conn, username)


async def grant_role(conn: Connection, username: str, role: str) -> None:
    require_storable(None, (username, role))
    if not 0 < len(role) <= LONGEST_ROLE:
        raise invalid("role", f"A role's name has 1 to {LONGEST_ROLE} characters.")
    if not await db.accounts.holds_any_permission(conn, username):
        raise invalid("username", f"{username} holds no permission, and so cannot have a role.")
    await db.accounts.add_role(conn, username, role)


async def revoke_role(conn: Connection, username: str, role: str) -> None:
    require_storable(None, (username, role))
    if not await db.accounts.remove_roles(conn, username, role):
        raise Refused.because(Code.NOT_FOUND, f"{username} does not have the role {role}.")


async def _record(conn: Connection, row: Row, *, deleted: bool = False) -> None:
    key = f"{row.username.lower()}/{row.permission}"
    await changes.record(conn, "permission", key, row, by=changes.OPERATOR, deleted=deleted)
