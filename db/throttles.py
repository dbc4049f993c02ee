"""Sliding-window counters, in the database so that they hold across processes."""

import math
from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.dialects.postgresql import array, insert

from db.database import Connection
from db.tables.base import Instant
from db.tables.installation import throttles


async def hit(conn: Connection, key: bytes, limit: int, window: timedelta) -> int | None:
    """Count a hit and return None or, if the window is full, return the seconds until it has room."""
    now = func.now(type_=Instant)
    earlier = func.unnest(throttles.c.hits, type_=Instant).column_valued()
    recent = select(earlier).where(earlier > now - window).correlate(throttles)
    kept = func.array(recent.scalar_subquery())
    counted = (
        insert(throttles)
        .values(key=key, hits=array([now]), expires=now + window)
        .on_conflict_do_update(
            index_elements=[throttles.c.key],
            set_={"hits": func.array_append(kept, now), "expires": now + window},
            where=func.cardinality(kept) < limit,
        )
    )
    if await conn.scalar(counted.returning(throttles.c.key)) is not None:
        return None
    oldest = recent.with_only_columns(func.min(earlier)).scalar_subquery()
    elapsed: timedelta | None = await conn.scalar(select(now - oldest).where(throttles.c.key == key))
    wait = window - max(elapsed, timedelta()) if elapsed is not None else timedelta()
    return max(1, math.ceil(wait.total_seconds()))


async def wait(conn: Connection, key: bytes, limit: int, window: timedelta) -> int | None:
    """Like `hit`, but without counting."""
    found = (await conn.execute(select(throttles.c.hits, func.now()).where(throttles.c.key == key))).first()
    if found is None or len(found.hits) < limit:
        return None
    seconds: int = math.ceil((found.hits[-limit] + window - found[1]).total_seconds())
    return seconds if seconds > 0 else None


async def forget_expired(conn: Connection) -> None:
    await conn.execute(delete(throttles).where(throttles.c.expires < func.now()))
