"""`shipgraph import`."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, TypeAlias

import typer
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress, TaskID

from db.database import Database
from server.commands.running import fail, with_database

# Stores a file's rows, all or none, reporting what share it has read. Gives their number and warnings.
ImportFile: TypeAlias = Callable[
    [Database, str, Path, Callable[[float], None]], Awaitable[tuple[int, list[str]]]
]


def import_command(kinds: Sequence[str], import_file: ImportFile) -> Callable[..., None]:
    def import_(
        kind: Annotated[str, typer.Argument(help=f"One of: {', '.join(kinds)}.")],
        files: Annotated[
            list[Path], typer.Argument(metavar="FILE...", help="JSON Lines or JSON, perhaps gzipped.")
        ],
    ) -> None:
        """Load files. Each is stored whole or not at all, and a bad one stops the rest."""
        if kind not in kinds:
            fail(f"{kind!r} is no kind of file. Choose from: {', '.join(kinds)}.")
        for path in files:
            if not path.exists() or path.is_dir():
                fail(f"There is no file {path}.")

        async def load(database: Database) -> None:
            console = Console(stderr=True)
            for path in files:
                with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
                    task = bar.add_task(escape(path.name), total=1)
                    count, warnings = await import_file(database, kind, path, partial(_advance, bar, task))
                for warning in warnings:
                    typer.echo(f"shipgraph: warning: {warning}", err=True)
                typer.echo(f"{path}: imported {count:,} {'row' if count == 1 else 'rows'} of {kind}.")

        with_database(load)

    return import_


def _advance(bar: Progress, task: TaskID, share: float) -> None:
    bar.update(task, completed=share)
