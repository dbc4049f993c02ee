"""Enacting the changes that are due. Any number of processes may do so: each change is enacted once."""

from collections import Counter
from datetime import date

import db.products
from db import version_names
from db.changes import scheduled
from db.database import Connection, Row
from resolvers.changes import scheduling
from resolvers.changes.editing import Editor
from resolvers.context import Context
from resolvers.errors import Refused

_TEST_CHANNELS = ("nightly", "aurora", "beta", "esr")


async def enact_due(context: Context) -> None:
    async with context.database.connection() as conn:
        due = [change for change in await scheduled.perhaps_due(conn) if await _is_due(conn, change)]
    for change in due:
        try:
            async with context.database.transaction() as conn:
                editor = await Editor.operator(conn)
                # Another process may have enacted it, or someone edited it, while we waited our turn.
                for unchanged in await scheduled.STORE.all(
                    conn, id=change.id, data_version=change.data_version
                ):
                    await scheduling.enact(editor, unchanged)
        except Refused as refusal:
            await note_failure(context, change, refusal)
        else:
            context.catalogs.doubt()


async def note_failure(context: Context, change: Row, refusal: Refused | None) -> None:
    failure = {"code": refusal.problems[0].code.value, "message": str(refusal)} if refusal else None
    if failure != change.failure:
        async with context.database.connection() as conn:
            await scheduled.note_failure(conn, change, failure)


async def _is_due(conn: Connection, change: Row) -> bool:
    if change.when is not None:
        return True
    return bool(
        await _uptake(conn, change.telemetry_product, change.telemetry_channel) >= change.telemetry_uptake
    )


async def _uptake(conn: Connection, product: str, channel: str) -> int:
    """A channel's active users on its latest counted day. Counts know versions, whose build type tells the channel."""
    build_type = next((kind for kind in _TEST_CHANNELS if channel.startswith(kind)), "release")
    users: Counter[date] = Counter()
    for row in await db.products.latest_users(conn, product):
        if (row.build_type or version_names.build_type(row.version)) == build_type:
            users[row.day] += int(row.users)
    return users[max(users)] if users else 0
