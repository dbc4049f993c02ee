"""Setting flags on a bug or on one of its attachments."""

from collections import Counter
from collections.abc import Sequence

from db.bugs import editing, history, setup
from db.database import Row
from resolvers import inputs
from resolvers.bugs.desk import Desk, Draft
from resolvers.errors import Reason, invalid, not_found
from resolvers.inputs import Given
from resolvers.values import as_id

_REMOVED = "X"


async def edit(desk: Desk, draft: Draft, edits: Sequence[Given], attachment_id: int | None = None) -> None:
    if not edits:
        return
    first = flags = await editing.flags_of(desk.conn, draft.id, attachment_id)
    for given in edits:
        await _set(desk, draft, flags, given, attachment_id)
        flags = await editing.flags_of(desk.conn, draft.id, attachment_id)
    before, after = (Counter(map(_spelled, each)) for each in (first, flags))
    if before != after:
        removed, added = list((before - after).elements()), list((after - before).elements())
        draft.other_changes.append(inputs.change(history.name_of("flags"), removed, added, attachment_id))


def _spelled(flag: Row) -> str:
    return f"{flag.name}{flag.status}" + (f"({flag.requestee})" if flag.requestee else "")


async def _set(desk: Desk, draft: Draft, flags: list[Row], given: Given, attachment_id: int | None) -> None:
    if (status := given["status"]) not in ("?", "+", "-", _REMOVED):
        raise invalid("flag_status", f"A flag's status is ?, +, - or {_REMOVED}, and not {status!r}.")
    flag, name = await _meant(desk, flags, given, on_attachment=attachment_id is not None)
    if status == _REMOVED:
        if flag:
            await editing.FLAGS.remove(desk.conn, flag.id)
        return
    requestee_id = flag.requestee_id if flag and status == "?" and "requestee" not in given else None
    if status == "?" and given.get("requestee", "").strip():
        requestee = await desk.person(given["requestee"], "flags")
        draft.after["cc"] |= {requestee}
        requestee_id = requestee.id
    values = {
        "status": status,
        "requestee_id": requestee_id,
        "setter_id": desk.viewer.account_id,
        "changed": desk.now,
    }
    if flag is None:
        await editing.FLAGS.add(
            desk.conn, bug_id=draft.id, attachment_id=attachment_id, name=name, created=desk.now, **values
        )
    elif (flag.status, flag.requestee_id) != (status, requestee_id):
        await editing.FLAGS.change(desk.conn, flag.id, **values)


async def _meant(
    desk: Desk, flags: list[Row], given: Given, *, on_attachment: bool
) -> tuple[Row | None, str]:
    """The flag that an edit is about, or None for a new one, and its name."""
    if "id" in given:
        for flag in flags:
            if flag.id == as_id(given["id"]):
                return flag, flag.name
        raise not_found(f"flag {given['id']} here", "flags")
    if "type_id" in given:
        kind = await setup.flag_type(desk.conn, as_id(given["type_id"]), None)
    elif "name" in given:
        kind = await setup.flag_type(desk.conn, None, given["name"])
    else:
        raise invalid("flags", "A flag needs its id, its type's id or its name.", Reason.BLANK)
    alike = [
        flag for flag in flags if kind and flag.name.lower() == kind.name.lower() and not given.get("is_new")
    ]
    if len(alike) > 1:
        raise invalid(
            "flags", f"There are several flags {alike[0].name}; give the id of one.", Reason.AMBIGUOUS
        )
    if alike:
        return alike[0], alike[0].name
    if kind is None or not kind.is_active or kind.is_for_attachments != on_attachment:
        what = "attachments" if on_attachment else "bugs"
        raise not_found(f"flag type {given.get('type_id', given.get('name'))} for {what}", "flags")
    return None, kind.name
