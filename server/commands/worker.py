"""`shipgraph worker`."""

import asyncio
import signal

import typer

from server.commands.running import plain_failures
from server.settings import Settings


def worker() -> None:
    """Process crashes, enact changes and check guards, without serving requests."""
    with plain_failures():
        asyncio.run(_work(Settings.from_environment()))


async def _work(settings: Settings) -> None:
    from server.process import running  # slow to import, so only when it is needed

    stopping = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(each, stopping.set)
    async with running(settings, works=True):
        typer.echo("Working. Ctrl-C stops.")
        await stopping.wait()
