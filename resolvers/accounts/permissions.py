"""Granting permissions and roles. They belong to a name, whether or not an account has that name."""

from collections.abc import Iterable
from typing import NamedTuple

from db.accounts import PERMISSION_STORE, ROLE_STORE
from db.changes.scheduled import REQUIREMENT_STORE
from db.changes.store import State
from db.database import Connection, Row
from db.viewer import Options
from resolvers.accounts import rights
from resolvers.accounts.rights import Need
from resolvers.changes.editing import Editor
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.safeguards import Safeguards
from resolvers.errors import Code, Refused, refuse_faults
from resolvers.values import UNSTORABLE, is_storable, text_fault

LONGEST_NAME = 255
LONGEST_ROLE = 50


class Permissions(Kind):
    store, noun, permission = PERMISSION_STORE, "permission", "permission"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        options = {name: value for name, value in (after["options"] or {}).items() if value is not None}
        limits = rights.limits_of(after["permission"] or "")
        unknown = f"{after['permission']!r} is no permission. Choose from: {', '.join(rights.LIMITS)}."
        refuse_faults(
            {
                "username": text_fault(after["username"], LONGEST_NAME, required=True),
                "name": unknown if limits is None else None,
                "limits": None if limits is None else _options_fault(after["permission"], limits, options),
            }
        )
        return {**after, "username": (before or after)["username"], "options": options or None}

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        for state in edit.states:
            yield from safeguards.of_permissions((state["options"] or {}).get("products"))

    async def allow(self, conn: Connection, edit: Edit) -> None:
        for role in await self._orphaned_roles(conn, edit, left=1):
            await ROLES.allow(conn, Edit(role, None))

    async def follow_up(self, conn: Connection, edit: Edit, by: str) -> None:
        for role in await self._orphaned_roles(conn, edit, left=0):
            await ROLE_STORE.write(conn, role, None, by=by)

    async def _orphaned_roles(self, conn: Connection, edit: Edit, left: int) -> list[State]:
        """The roles that go with a name's last permission."""
        name = edit.states[0]["username"]
        is_last = edit.after is None and len(await self.store.all(conn, username=name)) == left
        return await ROLE_STORE.all(conn, username=name) if is_last else []


class Roles(Kind):
    store, noun, permission = ROLE_STORE, "role", "permission"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        refuse_faults(
            {
                "username": text_fault(after["username"], LONGEST_NAME, required=True),
                "role": text_fault(after["role"], LONGEST_ROLE, required=True),
            }
        )
        return after

    async def allow(self, conn: Connection, edit: Edit) -> None:
        if edit.before is not None:
            role = edit.before["role"]
            left = len(await self.store.all(conn, role=role)) - 1
            if any(each["signoffs_required"] > left for each in await REQUIREMENT_STORE.all(conn, role=role)):
                raise Refused.because(
                    Code.CONFLICT, f"Too few would hold the role {role} for its required signoffs."
                )


PERMISSIONS, ROLES = Permissions(), Roles()


class Granted(NamedTuple):
    row: Row
    is_new: bool


async def grant_role(editor: Editor, username: str, role: str) -> Granted:
    key = await ROLES.checked(editor.conn, None, {"username": username, "role": role})
    editor.require(Need("permission", "create"))
    if held := await editor.find(ROLES, key):
        return Granted(await ROLE_STORE.shown(editor.conn, held), is_new=False)
    if not (permissions := await PERMISSION_STORE.all(editor.conn, username=username)):
        raise Refused.because(Code.CONFLICT, f"{username} holds no permission, and so cannot have a role.")
    return Granted(await editor.create(ROLES, {**key, "username": permissions[0]["username"]}), is_new=True)


def _options_fault(permission: str, limits: tuple[str, ...], options: Options) -> str | None:
    if not is_storable(options):
        return UNSTORABLE
    if unfit := [name for name in options if name not in limits]:
        return f"The permission {permission} cannot be limited by {unfit[0]}."
    if unknown := [action for action in options.get("actions", ()) if action not in rights.ACTIONS]:
        return f"{unknown[0]!r} is no action. Choose from: {', '.join(rights.ACTIONS)}."
    if options.get("method", "GET") not in rights.METHODS:
        return f"The method must be one of: {', '.join(rights.METHODS)}."
    return None
