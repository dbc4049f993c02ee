"""Sending heavy reads to a streaming replica, but only once it has all that the primary has committed.

So nobody ever reads anything older from it, and no process needs to remember who wrote what.
"""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from contextvars import ContextVar
from typing import Any

from sqlalchemy import exc, text

from db.database import Connection, Database
from db.errors import DatabaseUnavailable

_CATCH_UP_SECONDS = 0.1
_ANSWER_SECONDS = 1
_REST_SECONDS = 5  # how long a replica that is away, or behind, is left alone
_COMMITTED = text("SELECT pg_current_wal_flush_lsn()::text")
_HAS = text(
    "SELECT pg_is_in_recovery() AND pg_last_wal_replay_lsn() >= CAST(CAST(:position AS text) AS pg_lsn)"
)
_CONFLICT_WITH_RECOVERY = "40001"
_is_heavy = ContextVar("is_heavy", default=False)


@contextmanager
def preferred() -> Iterator[None]:
    """Let the reads that begin in this block go to the replica, if there is one."""
    before = _is_heavy.set(True)
    try:
        yield
    finally:
        _is_heavy.reset(before)


class Replicated(Database):
    """The primary, except for reads that `preferred` lets go elsewhere."""

    def __init__(self, primary: Database, replica: Database) -> None:
        self._primary, self._replica = primary, replica
        self._resting_until = -math.inf

    def __getattr__(self, name: str) -> Any:
        return getattr(self._primary, name)

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        async with AsyncExitStack() as stack:
            conn = await self._current_replica(stack) if _is_heavy.get() else None
            try:
                yield conn or await stack.enter_async_context(self._primary.connection())
            except exc.DBAPIError as error:
                if conn and getattr(error.orig, "sqlstate", None) == _CONFLICT_WITH_RECOVERY:
                    raise DatabaseUnavailable(
                        "The replica cancelled a read to keep up with the primary."
                    ) from error
                raise

    async def _current_replica(self, stack: AsyncExitStack) -> Connection | None:
        if time.monotonic() < self._resting_until:
            return None
        async with self._primary.connection() as primary:
            position = await primary.scalar(_COMMITTED)
        try:
            async with AsyncExitStack() as borrowed:
                async with asyncio.timeout(_ANSWER_SECONDS):
                    conn = await borrowed.enter_async_context(self._replica.connection())
                    is_current = await _catches_up(conn, position)
                if is_current:
                    stack.push_async_exit(borrowed.pop_all())
                    return conn
        except (DatabaseUnavailable, TimeoutError):
            pass
        self._resting_until = time.monotonic() + _REST_SECONDS
        return None


async def _catches_up(conn: Connection, position: str) -> bool:
    deadline = time.monotonic() + _CATCH_UP_SECONDS
    while not await conn.scalar(_HAS, {"position": position}):
        if time.monotonic() > deadline:
            return False
        await asyncio.sleep(_CATCH_UP_SECONDS / 10)
    return True
