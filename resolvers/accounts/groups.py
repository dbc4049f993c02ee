"""What admins do to groups."""

from collections.abc import Sequence
from typing import Any

from db.bugs.editing import take_turn
from db.database import Connection, Row
from db.groups import RECORDS, try_pattern
from resolvers import inputs
from resolvers.bugs.fields import LONGEST_TEXT
from resolvers.bugs.searching import guarded
from resolvers.context import Context
from resolvers.errors import Code, Refused
from resolvers.inputs import Given, Updated

_LONGEST_PATTERN = 255


async def create(context: Context, given: Given) -> int:
    values = await _checked(context, given)
    async with context.database.transaction() as conn:
        await take_turn(conn)
        await _require_free(conn, values["name"])
        return await RECORDS.add(conn, **values)


async def update(context: Context, ids: Sequence[str], names: Sequence[str], given: Given) -> list[Updated]:
    values = await _checked(context, given)
    async with context.database.transaction() as conn:
        await take_turn(conn)
        groups = await inputs.targets(conn, RECORDS, "group", ids, names)
        for group in groups:
            require_changeable(group, "ids")
            await _require_free(conn, values.get("name", group.name), group.id)
            await RECORDS.change(conn, group.id, **values)
        return [Updated(group.id, inputs.changes_to(group, values)) for group in groups]


def require_changeable(group: Row, field: str) -> None:
    if group.is_built_in:
        raise Refused.because(
            Code.CONFLICT, f"The group {group.name} is built in, and cannot be changed.", field
        )


async def _require_free(conn: Connection, name: str, own_id: int | None = None) -> None:
    if (holder := await RECORDS.named(conn, name)) and holder.id != own_id:
        raise Refused.because(Code.ALREADY_EXISTS, f"There is already a group {name}.", "name")


async def _checked(context: Context, given: Given) -> dict[str, Any]:
    inputs.require_admin(context, "change groups")
    inputs.check(given)
    values = dict(given)
    if "name" in given:
        values["name"] = inputs.line("name", given["name"])
    if "description" in given:
        values["description"] = inputs.limited(
            "description", given["description"].strip(), LONGEST_TEXT, required=True
        )
    if "login_pattern" in given:
        values["login_pattern"] = inputs.limited(
            "login_pattern", given["login_pattern"].strip(), _LONGEST_PATTERN
        )
        async with (
            context.database.connection() as conn,
            guarded(conn, "login_pattern", [values["login_pattern"]]),
        ):
            await try_pattern(conn, values["login_pattern"])
    return values
