"""Changing rules and shutoffs."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import db.products
import db.releases
import db.rules
from db.changes import scheduled
from db.changes.store import State
from db.database import Connection, Row
from resolvers.changes.editing import Editor
from resolvers.changes.kind import Edit, Kind
from resolvers.changes.safeguards import Safeguards
from resolvers.errors import Code, Refused, not_found, refuse_faults
from resolvers.rules import conditions
from resolvers.rules.conditions import LONGEST, RELEASE_FIELDS
from resolvers.values import as_id, is_storable, text_fault

_SYNTAX: dict[str, tuple[Callable[[str], object], str]] = {
    "alias": (
        re.compile(r"[a-zA-Z][a-zA-Z0-9-]*").fullmatch,
        "An alias is a letter, then letters, digits and -.",
    ),
    "version": (
        conditions.is_version_condition,
        "Write a version like 42.0 or <43.0b2, or a list like 41.0,42.0.",
    ),
    "build_id": (conditions.is_build_id_condition, "Write a build id, perhaps after <, <=, > or >=."),
}


class Rules(Kind):
    store, noun, permission = db.rules.STORE, "rule", "rule"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        rule: dict[str, Any] = {name: None if value == "" else value for name, value in after.items()}
        rule |= {"id": before and before["id"], "update_type": rule["update_type"] or "minor"}
        # Only what changes is checked: an odd value that came by import must not keep a rollout from being halted.
        changed = {name: rule[name] for name in Edit(before, rule).changed & LONGEST.keys() if rule[name]}
        faults = {name: _text_fault(name, text) for name, text in sorted(changed.items())}
        named = {name: changed[name] for name in RELEASE_FIELDS if name in changed and not faults[name]}
        stored = await db.releases.existing(conn, named.values())
        faults |= {
            name: f"There is no release {release}."
            for name, release in named.items()
            if release not in stored
        }
        if (
            "alias" in changed
            and not faults["alias"]
            and (holder := await db.rules.with_alias(conn, rule["alias"]))
        ):
            faults["alias"] = f"Rule {holder} already has this alias."
        if rule["priority"] is None or rule["priority"] < 0:
            faults["priority"] = "This must be a whole number, 0 or more."
        if rule["background_rate"] not in range(101):
            faults["background_rate"] = "This must be a percentage, from 0 to 100."
        refuse_faults(faults)
        return rule

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        return (each for state in edit.states for each in safeguards.of_rule(state))

    async def follow_up(self, conn: Connection, edit: Edit, by: str) -> None:
        if edit.after and edit.after["product"]:
            await db.products.ensure(conn, [edit.after["product"]])
        if edit.before and edit.after is None:
            for change in await scheduled.STORE.all(
                conn, kind="rule", key=str(edit.before["id"]), complete=False
            ):
                if change["guard"]:
                    await scheduled.STORE.write(conn, change, cancelled(change), by=by)


class Shutoffs(Kind):
    """Updates are shut off at once, and resumed only with the channel's signoffs."""

    store, noun, permission = db.rules.SHUTOFF_STORE, "shutoff", "emergency_shutoff"

    async def checked(self, conn: Connection, before: State | None, after: State) -> State:
        faults = {n: text_fault(after[n], LONGEST[n], required=n != "comment") for n in self.store.fields}
        if "*" in (after["channel"] or ""):
            faults["channel"] = "A shutoff names one channel, so * would shut off nothing."
        refuse_faults(faults)
        return {**after, "comment": after["comment"] or None}

    async def allow(self, conn: Connection, edit: Edit) -> None:
        if edit.action == "modify":
            raise Refused.because(Code.CONFLICT, "A shutoff can be made or lifted, but not changed.")

    def requirements(self, safeguards: Safeguards, edit: Edit) -> Iterable[State]:
        if edit.before is not None:
            for channel in {edit.before["channel"], conditions.fallback_channel(edit.before["channel"])}:
                yield from safeguards.of_channel(edit.before["product"], channel)


RULES, SHUTOFFS = Rules(), Shutoffs()


def cancelled(guard: State) -> State:
    return {**guard, "complete": True, "cancelled": True}


async def find(editor: Editor, id_or_alias: str) -> State | None:
    number = as_id(id_or_alias)
    if number is None and is_storable(id_or_alias):
        number = await db.rules.with_alias(editor.conn, id_or_alias)
    return await editor.find(RULES, {"id": number})


async def existing(editor: Editor, id_or_alias: str) -> State:
    if (rule := await find(editor, id_or_alias)) is None:
        raise not_found(f"rule {id_or_alias!r}")
    return rule


async def update(editor: Editor, id_or_alias: str, data_version: int, changes: State) -> Row:
    before = await existing(editor, id_or_alias)
    return await editor.write(RULES, before, {**before, **changes}, data_version)


async def delete(editor: Editor, id_or_alias: str, data_version: int) -> None:
    await editor.write(RULES, await existing(editor, id_or_alias), None, data_version)


async def revert(editor: Editor, id_or_alias: str, revision_id: str) -> Row:
    return await editor.revert(RULES, await existing(editor, id_or_alias), revision_id)


def _text_fault(name: str, text: str) -> str | None:
    if fault := text_fault(text, LONGEST[name]):
        return fault
    return _SYNTAX[name][1] if name in _SYNTAX and not _SYNTAX[name][0](text) else None
