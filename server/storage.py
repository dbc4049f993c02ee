"""Opening the database that the settings name."""

import gc
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import cache

from db import embedded
from db.database import Database
from db.migrate import migrate
from server.settings import Settings

# At Python's 700, one page of rows sets off several collections, which take as long as reading it.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@cache
def _spare_the_collector() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.freeze()  # the program itself is never garbage, and walking it stalls a request or an exit


@contextmanager
def database_url(settings: Settings) -> Iterator[str]:
    """The database's URL. An embedded server runs for at least the length of the block."""
    if settings.database_url:
        yield settings.database_url
    else:
        with embedded.running(settings.data_dir) as url:
            yield url


@asynccontextmanager
async def open_database(settings: Settings) -> AsyncIterator[Database]:
    """The database, running and migrated."""
    _spare_the_collector()
    with database_url(settings) as url:
        database = Database(url, pool_size=settings.pool_size)
        try:
            await migrate(database)
            yield database
        finally:
            await database.close()
