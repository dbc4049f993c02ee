"""Lending connections quickly. A trip through SQLAlchemy's pool takes longer than a small read does."""

import asyncio
from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from db.errors import DatabaseUnavailable

WAIT_SECONDS = 5  # for a free connection


class Lender:
    """Keeps a connection for the next borrower if SQLAlchemy has nothing to reset on it."""

    def __init__(self, engine: AsyncEngine, size: int) -> None:
        self._engine = engine
        self._free = asyncio.Semaphore(size)  # so that nobody waits at the pool for one that is kept here
        self._kept: list[AsyncConnection] = []

    async def borrow(self) -> AsyncConnection:
        try:
            if self._free.locked():
                async with asyncio.timeout(WAIT_SECONDS):
                    await self._free.acquire()
            else:
                await self._free.acquire()
        except TimeoutError as error:
            raise DatabaseUnavailable("Every database connection is busy.") from error
        try:
            while True:
                conn = self._kept.pop() if self._kept else await self._engine.connect()
                if not driver_of(conn).is_closed():
                    return conn
                await conn.invalidate()
                await conn.close()
        except BaseException:
            self._free.release()
            raise

    async def take_back(self, conn: AsyncConnection, failure: BaseException | None) -> None:
        inner: Any = conn.sync_connection
        if (
            failure is not None
            or inner.in_transaction()
            or inner.invalidated
            or inner.get_execution_options()
        ):
            await asyncio.shield(self._release(conn, failure))
        else:
            self._kept.append(conn)
            self._free.release()

    async def _release(self, conn: AsyncConnection, failure: BaseException | None) -> None:
        try:
            # It may never answer again, and SQLAlchemy did not see what went straight to asyncpg.
            if isinstance(failure, TimeoutError | asyncio.CancelledError):
                await conn.invalidate()
            if conn.invalidated:  # the others may be lost too, and the pool renews only those that it holds
                await self.release_kept()
            await conn.close()
        finally:
            self._free.release()

    async def release_kept(self) -> None:
        while self._kept:
            await self._kept.pop().close()


def driver_of(conn: AsyncConnection) -> Any:
    """asyncpg's own connection."""
    inner: Any = conn.sync_connection
    return inner.connection.driver_connection
