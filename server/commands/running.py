"""What all commands share: the database, and failing in plain words."""

import asyncio
import signal
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

import typer

from db.database import Connection, Database
from db.errors import DatabaseUnavailable
from resolvers.errors import Refused
from server.settings import BadSettings, Settings
from server.storage import database_url, open_database

T = TypeVar("T")


def fail(*lines: str) -> NoReturn:
    for line in lines:
        typer.echo(f"shipgraph: {line}", err=True)
    raise typer.Exit(1)


@contextmanager
def plain_failures() -> Iterator[None]:
    """Report what the operator can mend without a traceback, and clean up after SIGTERM as after Ctrl-C."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = (
        signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT)) if is_main else None
    )
    try:
        yield
    except Refused as refusal:
        fail(*(problem.message for problem in refusal.problems))
    except (BadSettings, DatabaseUnavailable) as error:
        fail(str(error))
    finally:
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)


def with_database(work: Callable[[Database], Awaitable[T]]) -> T:
    async def run(settings: Settings) -> T:
        async with open_database(settings) as database:
            return await work(database)

    with plain_failures():
        settings = Settings.from_environment()
        with database_url(settings):
            return asyncio.run(run(settings))


def in_transaction(work: Callable[[Connection], Awaitable[T]]) -> T:
    async def run(database: Database) -> T:
        async with database.transaction() as conn:
            return await work(conn)

    return with_database(run)
