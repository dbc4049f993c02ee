"""What a serving or working process holds for as long as it lives."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from db.database import Database
from db.replica import Replicated
from resolvers.context import Context
from server import background, logs, tracing
from server.settings import Settings
from server.storage import open_database


@asynccontextmanager
async def running(settings: Settings, *, works: bool) -> AsyncIterator[Context]:
    """The context that all requests start from, with the background jobs running."""
    logs.configure(settings.log_level, settings.log_format)
    async with AsyncExitStack() as stack:
        stack.enter_context(tracing.exporting())
        database = await stack.enter_async_context(open_database(settings))
        if settings.replica_url:
            replica = Database(settings.replica_url, pool_size=settings.pool_size)
            stack.push_async_callback(replica.close)
            database = Replicated(database, replica)
        context = Context(database, policy=settings.policy)
        jobs = [
            *(background.JOBS if works else ()),
            *(() if settings.database_url else [background.reviver(settings.data_dir)]),
        ]
        await stack.enter_async_context(background.working(context, jobs))
        yield context
