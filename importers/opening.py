"""A file or standard input, whatever it is packed in."""

import gzip
import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, Literal, TextIO, cast

from importers import encodings
from importers.rows import BadFile

STANDARD_STREAM = Path("-")
_HEAD = 2**16
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel workbook. Save it as xlsx or CSV",
    b"\xfd7zXZ": "is packed with xz. Unpack it, or pipe it in: xzcat FILE | shipgraph import KIND -",
    b"\x28\xb5\x2f\xfd": "is packed with zstd. Unpack it, or pipe it in: zstdcat FILE | shipgraph import KIND -",
    b"BZh9": "is packed with bzip2. Unpack it, or pipe it in: bzcat FILE | shipgraph import KIND -",
}
_JSON_START = re.compile(r"\s*(\{|\[\s*([\[{\]]|$))")
_FIRST_LINE_HAS_CELLS = re.compile(r"\s*\w[^\r\n]*[,;\t]")

Form = Literal["json", "table", "workbook"]


class Source:
    """Content that can be read from its start any number of times, unless it is JSON from a pipe."""

    def __init__(self, path: Path, encoding: str | None, stack: ExitStack) -> None:
        self._path, self._stack = path, stack
        self._pipe: BinaryIO | None = None
        self._raw: BinaryIO | None = None
        self.path = path if path != STANDARD_STREAM and path.is_file() else None  # None for a pipe
        if self.path is None:
            pipe = sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(path.open("rb"))
            head, self._pipe = _peeked(_unpacked(pipe))
        else:
            with path.open("rb") as raw:
                head = _unpacked(raw).read(_HEAD)
        for magic, advice in _UNREADABLE.items():
            if head.startswith(magic):
                raise BadFile(advice)
        known = encodings.marked(head) or encoding
        self.form = _form(head, known or "utf-8", path)
        if self._pipe and (self.form != "json" or len(head) < _HEAD):
            self._spool(self._pipe)
        self.encoding = encodings.Choice(known or "utf-8")
        if not known and self.form != "workbook" and self.is_rereadable:
            self.encoding = encodings.detect(self.binary)
        self._size = self._path.stat().st_size if self.is_rereadable else 0

    @property
    def is_rereadable(self) -> bool:
        return self._pipe is None

    def binary(self) -> BinaryIO:
        if self._pipe:
            return self._pipe
        raw = self._raw = self._stack.enter_context(self._path.open("rb"))
        return _gunzipped(raw) if raw.peek(2).startswith(_GZIP) else raw

    def text(self) -> TextIO:
        # Bad bytes become lone surrogates, which are refused later, with their line and field.
        newline = None if self.form == "json" else ""
        return io.TextIOWrapper(self.binary(), self.encoding.name, "surrogateescape", newline)

    def share_read(self) -> float:
        return self._raw.tell() / self._size if self._size and self._raw and not self._raw.closed else 0

    def _spool(self, pipe: BinaryIO) -> None:
        copy = self._stack.enter_context(tempfile.NamedTemporaryFile(prefix="shipgraph-"))  # noqa: SIM115
        shutil.copyfileobj(pipe, copy)
        copy.flush()
        self._path, self._pipe = Path(copy.name), None


@contextmanager
def opened(path: Path, encoding: str | None) -> Iterator[Source]:
    with ExitStack() as stack:
        yield Source(path, encoding, stack)


def _form(head: bytes, encoding: str, path: Path) -> Form:
    if head.startswith(_ZIP):
        return "workbook"
    start = head.decode(encoding, "replace")
    is_named_json = bool({".json", ".jsonl", ".ndjson"} & {suffix.lower() for suffix in path.suffixes[-2:]})
    is_json = _JSON_START.match(start) or (is_named_json and not _FIRST_LINE_HAS_CELLS.match(start))
    return "json" if is_json or not start.strip() else "table"


def _unpacked(stream: BinaryIO) -> BinaryIO:
    head, whole = _peeked(stream)
    return _gunzipped(whole) if head.startswith(_GZIP) else whole


def _gunzipped(stream: BinaryIO) -> BinaryIO:
    return cast(BinaryIO, gzip.GzipFile(fileobj=stream))


def _peeked(stream: BinaryIO) -> tuple[bytes, BinaryIO]:
    """The first bytes of a stream that cannot go back, and all of it."""
    head = stream.read(_HEAD)
    return head, io.BufferedReader(_Rejoined(head, stream), _HEAD)


class _Rejoined(io.RawIOBase):
    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        piece = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)
