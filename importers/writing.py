"""Writing a file so that it appears whole or not at all."""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from importers.opening import STANDARD_STREAM
from resolvers.errors import Code, Refused


@contextmanager
def replacing(path: Path, *, private: bool, advice: str = "") -> Iterator[BinaryIO]:
    """A stream that takes the file's place if the block ends well. Only its owner reads a `private` one."""
    try:
        if path == STANDARD_STREAM:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif path.exists() and not path.is_file():
            with path.open("wb") as stream:
                yield stream
        else:
            with _draft(path.resolve(), 0o600 if private else 0o666) as stream:
                yield stream
    except OSError as error:
        message = f"{path} cannot be written: {error.strerror or error}. {advice}"
        raise Refused.because(Code.INVALID, message.strip()) from error


@contextmanager
def _draft(path: Path, mode: int) -> Iterator[BinaryIO]:
    draft = path.with_name(f".shipgraph-{secrets.token_hex(4)}.part")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
