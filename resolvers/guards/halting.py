"""Stopping a rollout, in a way that no pending change can block or undo."""

from collections.abc import Sequence

import db.rules
from db.changes import scheduled
from db.changes.store import State
from db.database import Row
from resolvers.changes.editing import Editor, as_planned, planned_state
from resolvers.changes.kind import Edit
from resolvers.rules import writing as rules


def halt_of(rule: State) -> Edit:
    return Edit(rule, {**rule, "background_rate": 0})


async def halt_now(editor: Editor, id_or_alias: str) -> Row:
    rule = await rules.existing(editor, id_or_alias)
    await halt(editor, rule, ())
    return await db.rules.STORE.shown(editor.conn, rule)


async def halt(editor: Editor, rule: State, signoffs: Sequence[State]) -> None:
    written = await editor.apply(rules.RULES, halt_of(rule), signoffs=signoffs)
    pending = await scheduled.STORE.all(
        editor.conn, kind="rule", key=str(rule["id"]), complete=False, guard=None
    )
    for change in (each for each in pending if each["base_data_version"] == rule["data_version"]):
        planned = planned_state(change)
        rebased = {**change, "base_data_version": written["data_version"]}
        if planned["background_rate"] == rule["background_rate"] and not change["is_held"]:
            # It meant to leave the rate alone. It now says something else, so it needs its signoffs anew.
            await scheduled.STORE.write(
                editor.conn, change, rebased | as_planned({**planned, "background_rate": 0}), by=editor.login
            )
        else:
            await scheduled.STORE.write(
                editor.conn, change, rebased | {"is_held": planned["background_rate"] > 0}, by=editor.login
            )
            await scheduled.keep_signoffs(editor.conn, change["id"], change["data_version"])
