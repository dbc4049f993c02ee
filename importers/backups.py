"""A backup's file: a zip archive of a manifest, and of each table as Postgres's COPY writes it."""

import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import AsyncIterator
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO, Literal

from pydantic import BaseModel, ValidationError

from db import backup
from db.database import Database
from db.snapshot import snapshot
from importers.opening import STANDARD_STREAM
from importers.writing import replacing
from resolvers.errors import Code, Refused

_MANIFEST = "shipgraph-backup.json"
_PIECE = 2**20


class Manifest(BaseModel):
    format: Literal[1] = 1
    taken: datetime
    contents: backup.Contents


async def back_up(database: Database, path: Path) -> int:
    """Give the number of rows."""
    with (
        replacing(path, private=True) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
    ):
        async with snapshot(database) as conn:
            contents, taken = await backup.describe(conn), datetime.now(UTC)
            for table, columns in contents.columns.items():
                with archive.open(_member(table), "w", force_zip64=True) as member:
                    contents.rows[table] = await backup.copy_out(
                        conn, table, columns, partial(_write, member)
                    )
        # Last, so that a backup that was cut short is none.
        archive.writestr(_MANIFEST, Manifest(taken=taken, contents=contents).model_dump_json(indent=1))
    return sum(contents.rows.values())


async def restore(database: Database, path: Path) -> int:
    """Give the number of rows. The database need not be migrated."""
    try:
        with ExitStack() as stack:
            archive = stack.enter_context(zipfile.ZipFile(_seekable(path, stack)))
            contents = Manifest.model_validate_json(archive.read(_MANIFEST)).contents
            async with database.transaction() as conn:
                await backup.restore(conn, contents, partial(_read, archive))
        return sum(contents.rows.values())
    except backup.CannotRestore as error:
        cause = str(error)
    except ValidationError:
        cause = f"{path} is damaged, or is a backup of a newer shipgraph."
    except (zipfile.BadZipFile, KeyError, zlib.error, EOFError, RuntimeError, UnicodeError):
        cause = f"{path} is damaged, or was not made by `shipgraph backup`."
    except OSError as error:
        cause = f"{path} cannot be read: {error.strerror or error}."
    raise Refused.because(Code.INVALID, f"{cause} Nothing was restored.")


def _member(table: str) -> str:
    return f"tables/{table}.tsv"


def _seekable(path: Path, stack: ExitStack) -> IO[bytes]:
    stream = sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(path.open("rb"))
    if stream.seekable():
        return stream
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    shutil.copyfileobj(stream, copy)
    return copy


async def _write(member: IO[bytes], piece: bytes) -> None:
    member.write(piece)


async def _read(archive: zipfile.ZipFile, table: str) -> AsyncIterator[bytes]:
    with archive.open(_member(table)) as member:
        while piece := member.read(_PIECE):
            yield piece
