"""Looking at the evidence, and tripping. Any number of processes may look: each guard trips once."""

from datetime import UTC, datetime
from typing import Any

import db.health
import db.rules
from db import events
from db.changes import history, scheduled
from db.changes.scheduled import SIGNOFF_STORE, STORE
from db.changes.store import State
from db.database import Connection, Row, to_json
from db.viewer import ANONYMOUS
from resolvers import comparison, health, rates
from resolvers.changes import agent
from resolvers.changes.editing import Editor
from resolvers.context import Context
from resolvers.errors import Refused
from resolvers.guards import halting, managing


async def check_all(context: Context) -> None:
    async with context.database.connection() as conn:
        guards = await scheduled.watching(conn)
    for guard in guards:
        try:
            await _check(context, guard)
        except Refused as refusal:
            await agent.note_failure(context, guard, refusal)
        else:
            await agent.note_failure(context, guard, None)


async def _check(context: Context, guard: Row) -> None:
    async with context.database.connection() as conn:
        rule = await db.rules.STORE.get(conn, {"id": int(guard.key)})
        evidence = rule and await _evidence(conn, rule, guard.guard)
    if not rule or not evidence:
        return
    async with context.database.transaction() as conn:
        operator = await Editor.operator(conn)
        # Another process may have tripped it, or the rule have moved on, while we waited our turn.
        change = await STORE.get(conn, {"id": guard.id})
        if change is None or change["complete"] or await db.rules.STORE.get(conn, rule) != rule:
            return
        signoffs = await SIGNOFF_STORE.all(conn, change_id=guard.id, change_version=change["data_version"])
        await halting.halt(await Editor.acting_as(conn, change["scheduled_by"]), rule, signoffs)
        revision = await history.of_object(conn, "rule", guard.key)
        tripped = {"complete": True, "evidence": evidence, "halt_revision_id": revision and revision.id}
        await STORE.write(conn, change, {**change, **tripped}, by=operator.login)
        await scheduled.keep_signoffs(conn, guard.id, change["data_version"])
        if context.policy.webhook_url:
            about = {
                "guard_id": guard.id,
                "rule_id": rule["id"],
                "product": rule["product"],
                "channel": rule["channel"],
            }
            await events.add_call(
                conn,
                to_json(
                    {"type": "guard.tripped", "timestamp": evidence["tripped"], "data": {**about, **evidence}}
                ),
            )
    context.catalogs.doubt()


async def _evidence(conn: Connection, rule: State, settings: State) -> dict[str, Any] | None:
    """What shows that the rule's release is above the limit, if anything does."""
    pair = await managing.pair(conn, rule, settings)
    spans = [
        health.span(release.product_id, release.version_name, settings["days"], None) for release in pair
    ]
    days = comparison.common_days(*await db.health.daily(conn, ANONYMOUS, spans))
    if not rates.is_above(days, settings["max_crash_ratio"]):
        return None
    totals = (sum(column) for column in zip(*days, strict=True))
    return {
        "tripped": datetime.now(UTC).isoformat(),
        "release_name": pair.release.name,
        "baseline_name": pair.baseline.name,
        "days_compared": len(days),
        **dict(zip(("crashes", "user_days", "baseline_crashes", "baseline_user_days"), totals, strict=True)),
        "crash_ratio": rates.ratio(days),
        "crash_ratio_low": rates.interval(days)[0],
    }
