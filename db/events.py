"""Events for subscribers, and calls for the webhook. Both commit with whatever they tell of.

Processes poll for them. Unlike LISTEN, that works through PgBouncer and misses nothing during an outage.
"""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select, text, update

from db.database import Connection, Row
from db.tables.events import events, webhook_calls

_KEPT = timedelta(hours=1)
_SINCE = text("""
    WITH snapshots AS (SELECT CAST(CAST(:earlier AS text) AS pg_snapshot) AS earlier, pg_current_snapshot() AS now)
    SELECT now::text AS position, topic, key FROM snapshots LEFT JOIN events
        ON transaction >= pg_snapshot_xmin(earlier)::text::bigint
        AND NOT pg_visible_in_snapshot(transaction::text::xid8, earlier)
        AND pg_visible_in_snapshot(transaction::text::xid8, now)
    ORDER BY id
""")


class Event(NamedTuple):
    topic: str
    key: str


async def publish(conn: Connection, topic: str, key: object) -> None:
    await conn.execute(insert(events).values(topic=topic, key=str(key)))


async def since(conn: Connection, position: str | None) -> tuple[str, list[Event]]:
    """The present position, and the events that have committed since an earlier one."""
    rows = (await conn.execute(_SINCE, {"earlier": position})).all()
    return rows[0].position, [Event(row.topic, row.key) for row in rows if row.topic]


async def forget_old(conn: Connection) -> None:
    await conn.execute(delete(events).where(events.c.created < func.now() - _KEPT))


async def add_call(conn: Connection, body: str) -> None:
    await conn.execute(insert(webhook_calls).values(body=body))


async def take_call(conn: Connection, lease: timedelta) -> Row | None:
    """The next call that is due. It falls due again after the lease, in case its taker dies."""
    due = (
        select(webhook_calls.c.id)
        .where(webhook_calls.c.due <= func.now())
        .order_by(webhook_calls.c.due)
        .limit(1)
    )
    taken = update(webhook_calls).where(
        webhook_calls.c.id == due.with_for_update(skip_locked=True).scalar_subquery()
    )
    leased = taken.values(attempts=webhook_calls.c.attempts + 1, due=func.now() + lease)
    return (await conn.execute(leased.returning(webhook_calls))).first()


async def settle_call(conn: Connection, id_: int, failure: str | None, retry_in: timedelta | None) -> None:
    due = None if retry_in is None else func.now() + retry_in
    await conn.execute(update(webhook_calls).filter_by(id=id_).values(failure=failure, due=due))
