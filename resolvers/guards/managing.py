"""Setting guards, and reading them. A guard is a scheduled change, and is signed and cancelled as one."""

import math
from typing import NamedTuple

import db.releases
from db.changes import scheduled
from db.changes.scheduled import STORE
from db.changes.store import State
from db.database import Connection, Row
from resolvers import health
from resolvers.changes import reading, scheduling
from resolvers.changes.editing import Editor, as_planned
from resolvers.context import Context
from resolvers.errors import invalid, not_found, refuse_faults
from resolvers.guards.halting import halt_of
from resolvers.reading import Reader
from resolvers.rules import writing as rules
from resolvers.values import as_id, require_storable

DEFAULT_RATIO, LARGEST_RATIO, MOST_DAYS = 1.5, 1000, 90

_reader = Reader(signed_in_only="guards")
_by_id = _reader.one(scheduled.GUARD_BY_ID)
_of_rule = _reader.all(scheduled.GUARDS_BY_RULE)
of_halt = _reader.one(scheduled.GUARD_BY_HALT)


class Pair(NamedTuple):
    """The releases that a guard compares."""

    release: Row
    baseline: Row


async def by_id(context: Context, id_: str) -> Row | None:
    return await _by_id(context, as_id(id_))


async def of_rule(context: Context, rule_id: int) -> list[Row]:
    guards: list[Row] = await _of_rule(context, str(rule_id))
    return guards


async def state(context: Context, guard: Row) -> str:
    if guard.complete:
        return "CANCELLED" if guard.cancelled else "TRIPPED"
    return (
        "PENDING_SIGNOFF"
        if any(need.count_missing for need in await reading.signoff_needs(context, guard))
        else "WATCHING"
    )


async def create(
    editor: Editor, rule_id: str, baseline: str | None, ratio: float | None, days: int | None
) -> Row:
    rule = await rules.existing(editor, rule_id)
    ratio, days = DEFAULT_RATIO if ratio is None else ratio, health.DEFAULT_DAYS if days is None else days
    require_storable("baseline", baseline)
    refuse_faults(
        {
            "max_crash_ratio": None
            if math.isfinite(ratio) and 1 <= ratio <= LARGEST_RATIO
            else f"This must be from 1 to {LARGEST_RATIO}.",
            "days": None if 1 <= days <= MOST_DAYS else f"This must be from 1 to {MOST_DAYS}.",
        }
    )
    edit, settings = halt_of(rule), {"baseline": baseline, "max_crash_ratio": ratio, "days": days}
    await editor.permit(rules.RULES, edit)
    await pair(editor.conn, rule, settings)
    own = {
        "kind": "rule",
        "key": str(rule["id"]),
        "change_type": "update",
        "base_data_version": rule["data_version"],
    }
    change = await scheduling.add(editor, {**own, **as_planned(edit.states[-1]), "guard": settings})
    return await scheduled.guard(editor.conn, change["id"])


async def cancel(editor: Editor, id_: str) -> Row:
    change = await STORE.get(editor.conn, {"id": as_id(id_)})
    if change is None or change["guard"] is None:
        raise not_found(f"guard {id_!r}")
    await scheduling.delete(editor, id_, change["data_version"])
    return await scheduled.guard(editor.conn, change["id"])


async def pair(conn: Connection, rule: State, settings: State) -> Pair:
    """What the rule serves now, and its baseline. Refuses a pair that could never be compared."""
    names = {"rule_id": rule["mapping"], "baseline": settings["baseline"] or rule["fallback_mapping"]}
    found = await db.releases.named(conn, filter(None, names.values()))
    for field, name in names.items():
        if name is None:
            raise invalid(
                field,
                "The rule serves no release."
                if field == "rule_id"
                else "The rule has no fallback, so name a baseline.",
            )
        if name not in found or found[name].version_name is None or found[name].product_id is None:
            raise invalid(field, f"{name!r} is no stored release of an application's version.")
    release, baseline = (found[name] for name in names.values())
    if release.product_id != baseline.product_id or release.version_name == baseline.version_name:
        raise invalid("baseline", "The baseline must be another version of the same product.")
    return Pair(release, baseline)
