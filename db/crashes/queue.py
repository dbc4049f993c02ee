"""Submitted crashes, each of which is a job until it has been processed."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from sqlalchemy import delete, func, literal, null, select, update
from sqlalchemy.dialects.postgresql import insert

from db import bulk
from db.bulk import Values
from db.database import Connection, Row
from db.listing import Listing, Query
from db.tables.crashes import crashes, minidumps, priority_requests, submissions
from db.viewer import Viewer

_jobs = submissions.c
_is_waiting = _jobs.completed.is_(None)
# Only bridges the gap between a claim and its row lock, so a killed worker's job is soon free again.
_CLAIM = timedelta(seconds=3)


def _submitted(viewer: Viewer) -> Query:
    return select(*(column for column in _jobs if column.name not in ("annotations", "frames")))


def _imported(viewer: Viewer) -> Query:
    arrived = crashes.c.date_processed
    return select(
        crashes.c.id,
        crashes.c.uuid,
        literal(0).label("priority"),
        arrived.label("queued"),
        func.coalesce(crashes.c.processing_started, arrived).label("started"),
        func.coalesce(crashes.c.processing_completed, arrived).label("completed"),
        literal(True).label("success"),
        null().label("message"),
    )


JOBS = Listing(
    _submitted,
    order=(_jobs.id,),
    descending=True,
    filters={
        "is_waiting": lambda wanted: _is_waiting == wanted,
        "success": lambda wanted: _jobs.success == wanted,
    },
)
ALL = JOBS.everything()
BY_UUID = JOBS.by(_jobs.uuid)
IMPORTED_BY_UUID = Listing(_imported, order=(crashes.c.uuid,)).by(crashes.c.uuid)
SUBMISSION_BY_UUID = Listing(lambda _: select(_jobs.product, _jobs.annotations), JOBS.order).by(_jobs.uuid)
PRIORITY_BY_UUID = Listing(lambda _: select(priority_requests), (priority_requests.c.uuid,)).by(
    priority_requests.c.uuid
)


async def add(conn: Connection, values: Values, dumps: Mapping[str, bytes]) -> Row:
    job = (
        await conn.execute(
            insert(submissions).values(values).returning(*_submitted(Viewer()).selected_columns)
        )
    ).one()
    await bulk.insert_all(
        conn, minidumps, [{"uuid": job.uuid, "name": n, "content": c} for n, c in dumps.items()]
    )
    return job


async def minidump(conn: Connection, uuid: str, name: str) -> bytes | None:
    return (await conn.scalars(select(minidumps.c.content).filter_by(uuid=uuid, name=name))).first()


async def prioritize(conn: Connection, uuid: str) -> bool:
    """Put a uuid first, even for a second processing. False if it was first already."""
    requested = insert(priority_requests).values(uuid=uuid).on_conflict_do_nothing()
    if await conn.scalar(requested.returning(priority_requests.c.uuid)) is None:
        return False
    again = {"completed": None, "started": None, "success": None, "message": None, "attempts": 0}
    await conn.execute(update(submissions).filter_by(uuid=uuid).where(~_is_waiting).values(again))
    await conn.execute(update(submissions).filter_by(uuid=uuid).values(priority=1))
    return True


async def claim(conn: Connection) -> str | None:
    """Count an attempt at the next job. It is committed first, so a job that kills its worker runs out of them."""
    is_free = _jobs.started.is_(None) | (_jobs.started < func.now() - _CLAIM)
    first = select(_jobs.id).where(_is_waiting, is_free).order_by(_jobs.priority.desc(), _jobs.id).limit(1)
    claimed = update(submissions).where(_jobs.id == first.with_for_update(skip_locked=True).scalar_subquery())
    return (
        await conn.scalars(
            claimed.values(started=func.now(), attempts=_jobs.attempts + 1).returning(_jobs.uuid)
        )
    ).first()


async def lock(conn: Connection, uuid: str) -> Row | None:
    query = select(submissions).where(_jobs.uuid == uuid, _is_waiting).with_for_update(skip_locked=True)
    return (await conn.execute(query)).first()


async def unclaim(conn: Connection, uuid: str) -> None:
    await conn.execute(
        update(submissions).filter_by(uuid=uuid).values(started=None, attempts=_jobs.attempts - 1)
    )


async def finish(conn: Connection, uuid: str, **outcome: Any) -> None:
    await conn.execute(
        update(submissions).filter_by(uuid=uuid).values(completed=func.clock_timestamp(), **outcome)
    )
    await conn.execute(delete(priority_requests).filter_by(uuid=uuid))
