"""A file as text, whatever it is packed in."""

import codecs
import gzip
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

_GZIP = b"\x1f\x8b"


@contextmanager
def open_text(path: Path) -> Iterator[tuple[TextIO, Callable[[], float]]]:
    """The text, and a function that tells what share of the file has been read."""
    with path.open("rb") as raw:
        size = path.stat().st_size if raw.seekable() else 0
        content: Any = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(_GZIP) else raw
        is_utf16 = content.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Bad UTF-8 becomes lone surrogates, which are refused later, with their line and field.
        text = io.TextIOWrapper(content, "utf-16" if is_utf16 else "utf-8-sig", "surrogateescape")
        yield text, lambda: raw.tell() / size if size else 0
