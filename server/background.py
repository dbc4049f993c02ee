"""Work that the server does by itself. Every job is safe to run in many processes at once."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from db import embedded, events, throttles
from db.errors import DatabaseUnavailable
from resolvers.changes import agent
from resolvers.context import Context
from resolvers.crashes import processing
from resolvers.guards import watching, webhook
from server.logs import log

_FINISH_SECONDS = 3


class Job(NamedTuple):
    name: str
    pause_seconds: float
    run: Callable[[Context], Awaitable[bool | None]]  # true if there is more to do at once


async def _tidy(context: Context) -> None:
    async with context.database.connection() as conn:
        await throttles.forget_expired(conn)
        await events.forget_old(conn)


JOBS = [
    Job("Checking guards", 2, watching.check_all),
    Job("Calling the webhook", 1, webhook.call_next),
    Job("Processing crashes", 0.5, processing.process_next),
    Job("Forgetting old crashes", 3600, processing.forget_old),
    Job("Enacting scheduled changes", 1, agent.enact_due),
    Job("Forgetting old throttle counts and events", 600, _tidy),
]


def reviver(data_dir: Path) -> Job:
    async def revive(context: Context) -> None:
        await asyncio.to_thread(embedded.revive, data_dir)

    return Job("Restarting the embedded Postgres", 1, revive)


@asynccontextmanager
async def working(context: Context, jobs: Iterable[Job]) -> AsyncIterator[None]:
    """Run jobs for the length of the block, and give each a moment to finish its turn at the end."""
    stopping = asyncio.Event()
    tasks = [asyncio.create_task(_repeat(job, context, stopping)) for job in jobs]
    try:
        yield
    finally:
        stopping.set()
        with suppress(TimeoutError):  # whatever is cut off is rolled back, and taken up again later
            await asyncio.wait_for(asyncio.gather(*tasks), _FINISH_SECONDS)


async def _repeat(job: Job, context: Context, stopping: asyncio.Event) -> None:
    while not stopping.is_set():
        try:
            if await job.run(context):
                continue
        except DatabaseUnavailable as outage:
            log.warning("%s must wait: %s", job.name, outage)
        except Exception:
            log.exception("%s failed", job.name)
        with suppress(TimeoutError):
            await asyncio.wait_for(stopping.wait(), job.pause_seconds)
