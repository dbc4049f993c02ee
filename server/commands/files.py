"""`shipgraph import`, `export`, `backup` and `restore`."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from datetime import UTC, tzinfo
from functools import partial
from pathlib import Path
from typing import Annotated, Literal, TypeAlias
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import typer
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress, TaskID

from db.database import Database
from resolvers.files import Imported, ImportOptions
from server.commands.running import fail, plain_failures, with_database
from server.settings import Settings
from server.storage import database_url

# Stores a file's rows, reporting what share it has read.
ImportFile: TypeAlias = Callable[
    [Database, str, Path, ImportOptions, Callable[[float], None]], Awaitable[Imported]
]
# Takes a kind, a file, perhaps its format, and whether personal data is wanted. Gives the number of rows.
ExportFile: TypeAlias = Callable[[Database, str, Path, str | None, bool], Awaitable[int]]
# Copies the whole database to or from a file, and gives the number of rows.
CopyAll: TypeAlias = Callable[[Database, Path], Awaitable[int]]

_STREAM = Path("-")
_WITHOUT_PERSONAL_DATA = {
    "crashes": "email addresses, URLs and comments",
    "feedback": "email addresses, URLs, devices and context",
    "bugs": "restricted bugs, private comments and attachments, and the domains of logins",
    "bug-signatures": "the links of restricted bugs",
}


def import_command(kinds: Sequence[str], import_file: ImportFile) -> Callable[..., None]:
    def import_(
        kind: Annotated[str, typer.Argument(help=f"One of: {', '.join(kinds)}.")],
        files: Annotated[
            list[Path],
            typer.Argument(
                metavar="FILE...",
                help="JSON, JSON Lines, CSV, TSV or xlsx, perhaps gzipped; - for standard input.",
            ),
        ],
        dry_run: Annotated[
            bool, typer.Option("--dry-run", help="Check and count, and store nothing.")
        ] = False,
        skip_bad_rows: Annotated[
            bool, typer.Option("--skip-bad-rows", help="Store the good rows, and write the others to a file.")
        ] = False,
        rejects: Annotated[
            Path | None, typer.Option(help="Where skipped rows go. By default, beside their file.")
        ] = None,
        encoding: Annotated[str | None, typer.Option(help="The code page, such as cp1250.")] = None,
        date_order: Annotated[
            Literal["dmy", "mdy"] | None,
            typer.Option(help="Whether 1/2/2024 has the day or the month first."),
        ] = None,
        decimal_mark: Annotated[
            Literal["point", "comma"] | None, typer.Option(help="Which of 1.000 and 1,000 is one.")
        ] = None,
        timezone: Annotated[
            str | None,
            typer.Option(help="The zone of times that name none, such as Europe/Paris. By default, UTC."),
        ] = None,
        sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    ) -> None:
        """Load files. Each is stored whole or not at all, and a bad one stops the rest."""
        _require_kind(kind, kinds)
        for path in files:
            _require_file(path)
        if rejects and not (skip_bad_rows and len(files) == 1):
            fail("--rejects goes with --skip-bad-rows and one file.")
        if rejects and rejects.resolve() == files[0].resolve():
            fail("--rejects would overwrite the file that is being imported. Name another.")
        mark = {"point": ".", "comma": ","}.get(decimal_mark or "")
        options = ImportOptions(
            dry_run, skip_bad_rows, rejects, _encoding(encoding), date_order, mark, _zone(timezone), sheet
        )

        async def load(database: Database) -> None:
            console = Console(stderr=True)
            for path in files:
                with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
                    task = bar.add_task(escape(path.name), total=1)
                    done = await import_file(database, kind, path, options, partial(_advance, bar, task))
                for warning in done.warnings:
                    typer.echo(f"shipgraph: warning: {warning}", err=True)
                stored, skipped = ("would import", "skip") if dry_run else ("imported", "skipped")
                rest = f", and {skipped} {done.skipped:,}: see {done.rejects}" if done.skipped else ""
                name = "standard input" if path == _STREAM else path
                typer.echo(f"{name}: {stored} {_rows(done.count)} of {kind}{rest}.")

        with_database(load)

    return import_


def export_command(kinds: Sequence[str], export_file: ExportFile) -> Callable[..., None]:
    def export(
        kind: Annotated[str, typer.Argument(help=f"One of: {', '.join(kinds)}.")],
        file: Annotated[
            Path, typer.Argument(help="Ends in .jsonl or .csv, perhaps with .gz; - for standard output.")
        ],
        personal_data: Annotated[
            bool, typer.Option("--personal-data", help="Include personal data, and bugs that are not public.")
        ] = False,
        form: Annotated[
            Literal["jsonl", "csv"] | None, typer.Option("--format", help="By default, the file's extension.")
        ] = None,
    ) -> None:
        """Write every row of a kind to a file that `import` reads back."""
        _require_kind(kind, kinds)
        count = with_database(lambda database: export_file(database, kind, file, form, personal_data))
        if kind in _WITHOUT_PERSONAL_DATA and not personal_data:
            left_out = _WITHOUT_PERSONAL_DATA[kind]
            typer.echo(f"shipgraph: Left out {left_out}. --personal-data includes them.", err=True)
        _report_written(file, f"exported {_rows(count)} of {kind}")

    return export


def backup_command(back_up: CopyAll) -> Callable[..., None]:
    def backup(
        file: Annotated[Path, typer.Argument(help="The file to write; - for standard output.")],
    ) -> None:
        """Copy the whole database as it is at one moment. The server may keep running."""
        _report_written(file, f"backed up {_rows(with_database(lambda database: back_up(database, file)))}")

    return backup


def restore_command(restore_all: CopyAll) -> Callable[..., None]:
    def restore(file: Annotated[Path, typer.Argument(help="A backup; - for standard input.")]) -> None:
        """Load a backup into an empty database."""
        _require_file(file)

        async def run(url: str) -> int:
            database = Database(url)  # not migrated, so that a database that is refused stays as it was
            try:
                return await restore_all(database, file)
            finally:
                await database.close()

        with plain_failures(), database_url(Settings.from_environment()) as url:
            typer.echo(f"{file}: restored {_rows(asyncio.run(run(url)))}.")

    return restore


def _require_kind(kind: str, kinds: Sequence[str]) -> None:
    if kind not in kinds:
        fail(f"{kind!r} is no kind of file. Choose from: {', '.join(kinds)}.")


def _require_file(path: Path) -> None:
    if path != _STREAM and (not path.exists() or path.is_dir()):
        fail(f"There is no file {path}.")


def _encoding(name: str | None) -> str | None:
    try:
        "a".encode(name or "utf-8")
    except (LookupError, UnicodeError):
        fail(f"{name!r} is no encoding. Name one like cp1252, cp932 or utf-16-le.")
    return name


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        fail(f"{name!r} is no time zone. Name one like America/Los_Angeles.")


def _rows(count: int) -> str:
    return f"{count:,} {'row' if count == 1 else 'rows'}"


def _report_written(path: Path, what: str) -> None:
    # What is no plain file may be standard output under another name.
    is_plain = path != _STREAM and path.is_file() and not path.is_symlink()
    typer.echo(f"{'standard output' if path == _STREAM else path}: {what}.", err=not is_plain)


def _advance(bar: Progress, task: TaskID, share: float) -> None:
    bar.update(task, completed=share)
