"""Streams of what happens. Each event is read afresh, as its subscriber."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from db import events
from db.database import Database
from db.errors import DatabaseUnavailable
from resolvers.changes import history
from resolvers.context import Context
from resolvers.crashes import reading as crashes
from resolvers.errors import Code, Refused
from resolvers.feedback import reading as feedback
from resolvers.guards import managing as guards
from resolvers.paging import PageRequest
from resolvers.reading import Filter, Row

T = TypeVar("T")

POLL_SECONDS = 0.25
MOST_WAITING = 1000
log = logging.getLogger("shipgraph")


class Hub:
    """Polls for one process's subscribers, for as long as there are any."""

    def __init__(self) -> None:
        self._queues: dict[asyncio.Queue[str], str] = {}
        self._polling: asyncio.Task[None] | None = None

    async def keys(self, database: Database, topic: str) -> AsyncIterator[str]:
        async with database.connection() as conn:
            position, _ = await events.since(conn, None)
        queue: asyncio.Queue[str] = asyncio.Queue()
        self._queues[queue] = topic
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll(database, position))
        try:
            while queue in self._queues:
                yield await queue.get()
            raise Refused.because(
                Code.RATE_LIMITED, f"You fell more than {MOST_WAITING:,} events behind. Subscribe again."
            )
        finally:
            self._queues.pop(queue, None)

    async def _poll(self, database: Database, position: str) -> None:
        while True:
            await asyncio.sleep(POLL_SECONDS)
            if not self._queues:
                return
            try:
                async with database.connection() as conn:
                    position, happened = await events.since(conn, position)
            except Exception as error:  # the position stays, so we catch up afterwards
                log.debug("Events must wait: %s", error)
                continue
            for event in happened:
                self._deliver(event)

    def _deliver(self, event: events.Event) -> None:
        for queue in [queue for queue, topic in self._queues.items() if topic == event.topic]:
            queue.put_nowait(event.key)
            if queue.qsize() > MOST_WAITING:
                del self._queues[queue]


_hubs: WeakKeyDictionary[Database, Hub] = WeakKeyDictionary()


def _keys(context: Context, topic: str) -> AsyncIterator[str]:
    context.require_reader()
    return _hubs.setdefault(context.database, Hub()).keys(context.database, topic)


async def _patiently(read: Callable[..., Awaitable[T]], *arguments: Any) -> T:
    """An outage must not end a stream, or lose its event."""
    while True:
        with suppress(DatabaseUnavailable):
            return await read(*arguments)
        await asyncio.sleep(POLL_SECONDS)


async def revisions(context: Context, kinds: Sequence[str] | None) -> AsyncIterator[Row]:
    context.require_sign_in("follow changes")
    async for key in _keys(context, "revision"):
        if (revision := await _patiently(history.by_id, context, key)) and (
            kinds is None or revision.kind in kinds
        ):
            yield revision


async def rule_revisions(context: Context, product: str | None) -> AsyncIterator[Row]:
    """Those of rules that are, or were just before, for the product or for every product."""
    async for revision in revisions(context, ["rule"]):
        states = [
            each.state
            for each in (revision, await _patiently(history.previous, context, revision.id))
            if each and each.state
        ]
        if product is None or any(state["product"] in (None, product) for state in states):
            yield revision


async def changed_guards(context: Context) -> AsyncIterator[Row]:
    async for revision in revisions(context, ["scheduled_change", "signoff"]):
        if guard := await _patiently(guards.by_id, context, revision.key.partition("/")[0]):
            yield guard


async def first_crashes(context: Context, product: str | None) -> AsyncIterator[Row]:
    async for uuid in _keys(context, "first_crash"):
        crash = await _patiently(crashes.by_uuid, context, uuid)
        if crash and (product is None or crash.product_name.lower() == product.lower()):
            yield crash


async def new_feedback(context: Context, given: Filter) -> AsyncIterator[Row]:
    # A bad filter is refused now, and not at the first event.
    feedback.find(context, None, PageRequest(given))
    async for key in _keys(context, "feedback"):
        page = feedback.find(context, None, PageRequest((*given, ("ids", (key,)))))
        for row in await _patiently(page.nodes):
            yield row
