"""Writing every row of a kind, in a form that an import reads back."""

import csv
import gzip
import io
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from typing import Any, BinaryIO, cast

import orjson

from db import export
from db.database import Database, Row
from db.snapshot import snapshot
from importers import cells
from importers.delimited import quoted_header
from importers.loading import KINDS
from importers.opening import STANDARD_STREAM
from importers.writing import replacing
from resolvers.errors import Code, Refused

_Encoder = Callable[[Sequence[Row]], bytes]
_FORMS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv"}


async def export_file(database: Database, kind: str, path: Path, form: str | None, personal: bool) -> int:
    """Give the number of rows. Without a `form`, the file's extension names it."""
    name = path.name.lower()
    form = form or ("jsonl" if path == STANDARD_STREAM else _FORMS.get(Path(name.removesuffix(".gz")).suffix))
    if form is None:
        raise Refused.because(
            Code.INVALID, f"End {path} in .jsonl or .csv, perhaps with .gz after it, or pass --format."
        )
    names, count = export.columns(kind, personal=personal), 0
    encode = _csv(kind, names) if form == "csv" else _json_lines(names)
    with ExitStack() as stack:
        stream = stack.enter_context(replacing(path, private=personal))
        if name.endswith(".gz"):
            stream = cast(BinaryIO, stack.enter_context(gzip.GzipFile("", "wb", 6, stream)))
        if form == "csv":
            stream.write(f"{quoted_header(names)}\r\n".encode())
        async with snapshot(database) as conn:
            async for rows in export.batches(conn, kind, personal=personal):
                stream.write(encode(rows))
                count += len(rows)
    return count


def _json_lines(names: Sequence[str]) -> _Encoder:
    options = orjson.OPT_APPEND_NEWLINE | orjson.OPT_UTC_Z
    return lambda rows: b"".join(
        orjson.dumps(dict(zip(names, row, strict=True)), option=options) for row in rows
    )


def _csv(kind: str, names: Sequence[str]) -> _Encoder:
    columns = KINDS[kind].layout().columns
    # An empty cell stands for the default, so empty text needs a mark only where that is something else.
    blanks = ["" if columns[name].default == "" else None for name in names]

    def encode(rows: Sequence[Row]) -> bytes:
        text = io.StringIO()
        lines = (map(_cell, row, blanks) for row in rows)
        csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(lines)
        return text.getvalue().encode()

    return encode


def _cell(value: Any, blank: str | None) -> Any:
    if isinstance(value, str):
        return value if value == blank else cells.guarded(value)
    if isinstance(value, date):
        return value.isoformat().replace("+00:00", "Z")
    return orjson.dumps(value).decode() if isinstance(value, bool | list | dict) else value
