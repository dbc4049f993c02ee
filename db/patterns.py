"""Running callers' regular expressions, which may be broken or never finish."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

import asyncpg
from sqlalchemy import exc, func, literal, select

from db.database import Connection

LONGEST_SECONDS = 2
_CAUSES = {
    "2201B": "The regular expression is not valid, or is too complex.",
    "57014": f"The regular expression was stopped after {LONGEST_SECONDS} seconds. Simplify it, or narrow the search.",
}


class BadPattern(Exception):
    pass


@asynccontextmanager
async def guarded(conn: Connection, patterns: Iterable[str]) -> AsyncIterator[None]:
    """Check the patterns, and limit the time of the block's statements. It needs a connection not yet used."""
    await conn.execution_options(isolation_level="READ COMMITTED")
    try:
        async with conn.begin():
            await conn.execute(select(func.set_config("statement_timeout", f"{LONGEST_SECONDS}s", True)))
            # With no row to try it on, Postgres would let a broken one pass.
            await conn.execute(select(*(literal("").bool_op("~*")(pattern) for pattern in patterns)))
            yield
    except (exc.DBAPIError, asyncpg.PostgresError) as error:
        if cause := _CAUSES.get(getattr(getattr(error, "orig", error), "sqlstate", "")):
            raise BadPattern(cause) from None
        raise
