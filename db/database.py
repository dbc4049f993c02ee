"""Connections to Postgres."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeAlias
from urllib.parse import parse_qsl, urlencode

import asyncpg
import orjson
from sqlalchemy import exc, literal, select
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

from db.errors import DatabaseUnavailable
from db.lending import Lender

Connection: TypeAlias = AsyncConnection
# A result row. Its columns are attributes, named as the GraphQL fields that show them.
Row: TypeAlias = Any

CONNECT_SECONDS = 10
OLDEST_POSTGRES = 15
_UNPREPARED = {"prepared_statement_cache_size": 0, "prepared_statement_name_func": lambda: ""}
_GOING_AWAY = ("08", "57P")  # the SQLSTATEs of a broken connection and of a server that is shutting down
_CONNECT_FAILURES = (
    OSError,
    ValueError,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)


# How long the current work may keep a connection. Requests set it; commands have no limit. It is timed here
# and not by `statement_timeout`, because PgBouncer in transaction mode keeps no session settings.
patience: ContextVar[float | None] = ContextVar("patience", default=None)


class TooSlow(DatabaseUnavailable):
    """A statement outlasted `patience`, and was cancelled."""


class Database:
    """A pool of connections to the database at a `postgres://` URL.

    With `pgbouncer=true` in the URL no statement stays prepared, since the next may go to another session.
    """

    def __init__(self, url: str, *, pool_size: int = 10) -> None:
        def connect() -> Any:
            adapter: Any = self.engine.dialect.dbapi
            # asyncpg reads libpq's URLs (sslmode, several hosts); SQLAlchemy does not.
            return adapter.connect(
                async_creator_fn=partial(_connect, url), **(_UNPREPARED if _is_pooled(url) else {})
            )

        self.engine = create_async_engine(
            "postgresql+asyncpg://",
            creator=connect,
            isolation_level="AUTOCOMMIT",
            pool_size=pool_size,
            max_overflow=0,
            hide_parameters=True,  # they may be personal, and errors are logged
            json_serializer=to_json,
            json_deserializer=orjson.loads,
        )
        self._lender = Lender(self.engine, pool_size)

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        """Borrow a connection on which each statement stands alone."""
        conn, failure = await self._lender.borrow(), None
        limit = asyncio.timeout(seconds := patience.get())
        try:
            async with limit:
                yield conn
        except BaseException as error:
            failure = error
            if isinstance(error, TimeoutError) and limit.expired():
                raise TooSlow(f"The database took longer than the limit of {seconds:g} seconds.") from error
            if _is_lost(error):
                raise DatabaseUnavailable("The connection to the database was lost.") from error
            raise
        finally:
            await self._lender.take_back(conn, failure)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """Borrow a connection whose statements commit together, or not at all if the block raises."""
        async with self.connection() as conn:
            await conn.execution_options(isolation_level="READ COMMITTED")
            async with conn.begin():
                yield conn

    async def ping(self) -> None:
        async with self.connection() as conn:
            await conn.execute(select(literal(1)))

    async def close(self) -> None:
        await self._lender.release_kept()
        await self.engine.dispose()


def to_json(value: object) -> str:
    return orjson.dumps(value, option=orjson.OPT_NON_STR_KEYS).decode()  # column names subclass str


def _is_lost(error: BaseException) -> bool:
    """The error is SQLAlchemy's or, from a COPY or a kept statement, asyncpg's own."""
    state = getattr(getattr(error, "orig", error), "sqlstate", None) or ""
    return state.startswith(_GOING_AWAY) or (
        isinstance(error, exc.DBAPIError) and error.connection_invalidated
    )


def _is_pooled(url: str) -> bool:
    return dict(parse_qsl(url.partition("?")[2])).get("pgbouncer") == "true"


async def _connect(url: str) -> "asyncpg.Connection[Any]":
    address, _, query = url.partition("?")
    options = {name: value for name, value in parse_qsl(query) if name != "pgbouncer"}
    try:
        # The one common libpq option that asyncpg would send on to the server.
        seconds = float(options.pop("connect_timeout", 0)) or CONNECT_SECONDS
        conn = await asyncpg.connect(
            f"{address}?{urlencode(options)}",
            timeout=seconds,
            statement_cache_size=0 if _is_pooled(url) else 100,
        )
        if not _is_pooled(url):
            await conn.execute("SET jit = off")  # compiling takes longer than our statements run
    except _CONNECT_FAILURES as error:
        cause = str(error).partition("\n")[0] or "no answer in time"
        place = address.partition("://")[2].rpartition("@")[2]  # without the password
        raise DatabaseUnavailable(f"Cannot connect to the database at {place}: {cause}") from error
    if problem := _unsuitable(conn):
        await conn.close()
        raise DatabaseUnavailable(problem)
    return conn


def _unsuitable(conn: "asyncpg.Connection[Any]") -> str | None:
    if (major := conn.get_server_version().major) < OLDEST_POSTGRES:
        return f"The database runs Postgres {major}; shipgraph needs {OLDEST_POSTGRES} or later."
    if (encoding := conn.get_settings().server_encoding) != "UTF8":
        return f"The database's encoding is {encoding}; create it with ENCODING 'UTF8'."
    return None
