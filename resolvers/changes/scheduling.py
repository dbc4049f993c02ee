"""Scheduled changes of any kind of object: making, editing, signing and enacting them."""

from datetime import UTC, datetime

from db.accounts import ROLE_STORE
from db.changes import scheduled
from db.changes.scheduled import SIGNOFF_STORE, STORE
from db.changes.store import State
from db.database import Row
from resolvers.accounts.permissions import PERMISSIONS
from resolvers.accounts.rights import Need
from resolvers.changes.editing import Editor, as_planned, planned_state, require_current
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.requirements import REQUIREMENTS
from resolvers.errors import Code, Problem, Refused, invalid, not_found
from resolvers.releases.writing import RELEASES
from resolvers.rules import writing as rules
from resolvers.rules.conditions import LONGEST
from resolvers.values import as_id, is_storable, text_fault

KINDS = {kind.store.kind: kind for kind in (rules.RULES, RELEASES, PERMISSIONS, REQUIREMENTS, rules.SHUTOFFS)}
_BLANK = dict.fromkeys(STORE.fields) | dict.fromkeys(("complete", "is_held", "cancelled"), False)
TELEMETRY = ("telemetry_product", "telemetry_channel", "telemetry_uptake")


async def create(editor: Editor, change_type: str, kind_name: str, given: State, own: State) -> Row:
    """`given` are the object's fields; `own` are the change's: its condition and the base's version."""
    draft = {**_BLANK, "kind": kind_name, "change_type": change_type, **own}
    return await STORE.shown(editor.conn, await add(editor, await _checked(editor, None, draft, given)))


async def add(editor: Editor, checked: State) -> State:
    change = await STORE.write(
        editor.conn, None, {**_BLANK, **checked, "scheduled_by": editor.login}, by=editor.login
    )
    if len(roles := await ROLE_STORE.all(editor.conn, username=editor.login)) == 1:
        await _sign(editor, change, roles[0]["role"])
    return change


async def update(editor: Editor, id_: str, data_version: int, changes: State, given: dict[str, State]) -> Row:
    """`changes` are of the condition or the base's version; `given` holds the object's, under its kind."""
    change = await _pending(editor, id_)
    if other := given.keys() - {change["kind"]}:
        raise invalid(other.pop(), f"This is a change of a {KINDS[change['kind']].noun}.")
    values = {**planned_state(change), **given.get(change["kind"], {})}
    saved = await _save(editor, change, {**change, **changes}, values)
    require_current(f"scheduled change {id_}", change, data_version)
    return await STORE.shown(editor.conn, saved)


async def revert(editor: Editor, id_: str, revision_id: str) -> Row:
    change = await _pending(editor, id_)
    old = await editor.state_at(STORE.kind, STORE.key_text(change), revision_id)
    condition = {name: old[name] for name in TELEMETRY} | {
        "when": old["when"] and datetime.fromisoformat(old["when"])
    }
    return await STORE.shown(
        editor.conn, await _save(editor, change, {**change, **condition}, planned_state(old))
    )


async def delete(editor: Editor, id_: str, data_version: int) -> None:
    change = await _pending(editor, id_)
    await _require_its_permission(editor, change)
    require_current(f"scheduled change {id_}", change, data_version)
    await STORE.write(
        editor.conn, change, rules.cancelled(change) if change["guard"] else None, by=editor.login
    )


async def release_hold(editor: Editor, id_: str) -> Row:
    change = await _pending(editor, id_)
    await _require_its_permission(editor, change)
    if change["is_held"]:
        await STORE.write(editor.conn, change, {**change, "is_held": False}, by=editor.login)
        await scheduled.keep_signoffs(editor.conn, change["id"], change["data_version"])
    return await STORE.shown(editor.conn, change)


async def sign(editor: Editor, id_: str, role: str, data_version: int | None) -> Row:
    change = await _pending(editor, id_)
    if not is_storable(role) or not await ROLE_STORE.all(editor.conn, username=editor.login, role=role):
        raise Refused.because(Code.FORBIDDEN, f"{editor.login} does not hold the role {role!r}.", "role")
    if data_version is not None:
        require_current(f"scheduled change {id_}", change, data_version)
    if (given := await SIGNOFF_STORE.get(editor.conn, _signoff_key(change, editor.login))) is None:
        await _sign(editor, change, role)
    elif given["role"] != role:
        raise Refused.because(
            Code.FORBIDDEN, f"{editor.login} has already signed as {given['role']}.", "role"
        )
    return await STORE.shown(editor.conn, change)


async def revoke_signoff(editor: Editor, id_: str, username: str | None) -> Row:
    change, signer = await _pending(editor, id_), username or editor.login
    given = is_storable(signer) and await SIGNOFF_STORE.get(editor.conn, _signoff_key(change, signer))
    if not given:
        raise not_found(f"signoff by {signer!r}")
    is_peer = given["username"] == editor.login or await ROLE_STORE.all(
        editor.conn, username=editor.login, role=given["role"]
    )
    if not is_peer and not editor.actor.is_admin:
        raise Refused.because(
            Code.FORBIDDEN, f"Only an admin or a holder of {given['role']} may revoke this."
        )
    await SIGNOFF_STORE.write(editor.conn, given, None, by=editor.login)
    return await STORE.shown(editor.conn, change)


async def enact_now(editor: Editor, id_: str) -> Row:
    """Enact a change whatever its condition."""
    change = await _pending(editor, id_)
    editor.require(Need("scheduled_change", "enact"))
    await enact(editor, change)
    return await STORE.shown(editor.conn, change)


async def enact(editor: Editor, change: State) -> None:
    """Make the write as the one who scheduled it, checking everything again."""
    if change["guard"]:
        raise Refused.because(Code.CONFLICT, "A guard is enacted only by its evidence.")
    if change["is_held"]:
        raise Refused.because(Code.CONFLICT, "Its rule was halted, so it is held until a person releases it.")
    kind, author = KINDS[change["kind"]], await Editor.acting_as(editor.conn, change["scheduled_by"])
    edit = await _checked_edit(author, kind, change, planned_state(change))
    signoffs = await SIGNOFF_STORE.all(
        editor.conn, change_id=change["id"], change_version=change["data_version"]
    )
    written = await author.apply(kind, edit, change["base_data_version"], signoffs=signoffs)
    done = {**change, "complete": True, "key": kind.store.key_text(written)}
    await STORE.write(editor.conn, change, done, by=editor.login)
    await scheduled.keep_signoffs(editor.conn, change["id"], change["data_version"])


def edit_of(change: State, current: State | None) -> Edit:
    """What a change would do to the object as it is now."""
    planned = {**current, "background_rate": 0} if change["guard"] and current else planned_state(change)
    if change["change_type"] == "insert":
        return Edit(None, planned)
    return Edit(current or planned, None if change["change_type"] == "delete" else planned)


async def _save(editor: Editor, before: State, draft: State, given: State) -> State:
    if before["guard"]:
        raise Refused.because(Code.CONFLICT, "A guard cannot be edited. Cancel it, and set another.")
    return await STORE.write(
        editor.conn, before, await _checked(editor, before, draft, given), by=editor.login
    )


async def _checked(editor: Editor, before: State | None, draft: State, given: State) -> State:
    kind = KINDS[draft["kind"]]
    if draft.get("as_soon_as_signed"):
        draft = {**draft, "when": datetime.now(UTC)}
    problems = _condition_problems(draft, before)
    if (draft["change_type"] == "insert") != (draft["base_data_version"] is None):
        message = "An update or a deletion needs the object's current version, and an insert has none."
        problems.append(Problem(Code.INVALID, message, "base_data_version"))
    try:
        edit = await _checked_edit(editor, kind, draft, given)
    except Refused as refusal:
        raise Refused(*problems, *refusal.problems) from None
    if problems:
        raise Refused(*problems)
    if before is not None:
        await _require_its_permission(editor, before)
    await editor.permit(kind, edit)
    if edit.before is not None:
        require_current(kind.name_of(edit.before), edit.before, draft["base_data_version"])

    state = edit.states[-1]
    key = None if kind is rules.RULES and edit.before is None else kind.store.key_text(state)
    if before is not None and edit.before is not None and key != before["key"]:
        raise Refused.because(
            Code.CONFLICT, f"A change cannot move to another {kind.noun}. Schedule a new one."
        )
    for other in (
        await STORE.all(editor.conn, kind=draft["kind"], key=key, complete=False, guard=None) if key else ()
    ):
        if other["id"] != draft["id"]:
            message = f"Scheduled change {other['id']} is already pending for the {kind.name_of(state)}."
            raise Refused.because(Code.CONFLICT, message)
    return {**draft, **as_planned(state), "key": key, "scheduled_by": editor.login}


async def _checked_edit(editor: Editor, kind: Kind, change: State, given: State) -> Edit:
    blank = dict.fromkeys(kind.store.fields)
    if change["change_type"] == "insert":
        return Edit(None, await kind.checked(editor.conn, None, blank | dict(given)))
    key = {name: given.get(name) for name in kind.store.key}
    current = await (rules.find(editor, str(key["id"])) if kind is rules.RULES else editor.find(kind, key))
    if current is None:
        raise Refused.because(Code.CONFLICT, f"There is no {kind.name_of(key)} to {change['change_type']}.")
    if change["change_type"] == "delete":
        return Edit(current, None)
    changes = {name: value for name, value in given.items() if name not in kind.store.key}
    return Edit(current, await kind.checked(editor.conn, current, {**current, **changes}))


def _condition_problems(draft: State, before: State | None) -> list[Problem]:
    faults: dict[str, str | None] = {}
    if any(draft[name] is not None for name in TELEMETRY):
        uptake = draft["telemetry_uptake"]
        faults = {
            "when": draft["when"] and "Give a time or a telemetry condition, not both.",
            "telemetry_product": text_fault(draft["telemetry_product"], LONGEST["product"], required=True),
            "telemetry_channel": text_fault(draft["telemetry_channel"], LONGEST["channel"], required=True),
            "telemetry_uptake": "This must be a number of users." if uptake is None or uptake < 0 else None,
        }
        if draft["kind"] != "rule":
            faults["telemetry_product"] = "Only a change of a rule can wait for telemetry."
    elif draft["when"] is None:
        faults["when"] = "Give a time, or all three parts of a telemetry condition."
    elif draft["when"].year >= datetime.max.year:  # noqa: DTZ901
        faults["when"] = "This is too far ahead."
    elif (
        draft["when"] != (before or {}).get("when")
        and draft["when"] < datetime.now(UTC)
        and not draft.get("as_soon_as_signed")
    ):
        faults["when"] = "This time is in the past."
    return [Problem(Code.INVALID, fault, name) for name, fault in faults.items() if fault]


async def _pending(editor: Editor, id_: str) -> State:
    if (change := await STORE.get(editor.conn, {"id": as_id(id_)})) is None:
        raise not_found(f"scheduled change {id_!r}")
    if change["complete"]:
        raise Refused.because(Code.CONFLICT, f"Scheduled change {id_} has been enacted already.")
    return change


async def _require_its_permission(editor: Editor, change: State) -> None:
    kind = KINDS[change["kind"]]
    editor.require(*kind.needs(edit_of(change, await editor.find(kind, change["state"]))))


def _signoff_key(change: State, username: str) -> State:
    return {"change_id": change["id"], "change_version": change["data_version"], "username": username}


async def _sign(editor: Editor, change: State, role: str) -> None:
    await SIGNOFF_STORE.write(
        editor.conn, None, {**_signoff_key(change, editor.login), "role": role}, by=editor.login
    )
