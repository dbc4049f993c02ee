"""The rows that an import skipped, each with its faults, in a form that can be mended and imported."""

import csv
import io
import json
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TextIO

from importers.rows import FAULT_KEY, Fault, Record
from importers.table_rows import Header
from importers.writing import replacing


class Rejects:
    def __init__(self, header: Header | None) -> None:
        self.count = 0
        self.suffix = ".jsonl" if header is None else ".tsv" if header.separator == "\t" else ".csv"
        self._header = header
        self._held: TextIO | None = None

    def add(self, record: Record, faults: Sequence[Fault]) -> None:
        self.count += 1
        if self._held is None:
            self._held = io.TextIOWrapper(tempfile.TemporaryFile(), "utf-8", "surrogateescape", "")  # noqa: SIM115
            if self._header:
                self._write_cells(self._held, self._header, FAULT_KEY, self._header.names)
        source = record.value if record.source is None else record.source
        reason = " ".join(map(str, faults))
        if isinstance(record.source, str):  # a line that could not be taken apart
            start = (
                f'"{reason.replace(chr(34), chr(34) * 2)}"{self._header.separator}' if self._header else ""
            )
            self._held.write(f"{start}{source.rstrip()}\n")
        elif self._header:
            self._write_cells(self._held, self._header, reason, source)
        else:
            self._held.write(_as_json(source | {FAULT_KEY: reason} if isinstance(source, dict) else source))

    def save(self, path: Path) -> None:
        if self._held is not None:
            self._held.seek(0)
            with replacing(path, private=True, advice="Name another place with --rejects.") as stream:
                shutil.copyfileobj(self._held.buffer, stream)

    def close(self) -> None:
        if self._held is not None:
            self._held.close()

    @staticmethod
    def _write_cells(text: TextIO, header: Header, first: str, cells: Sequence[str]) -> None:
        writer = csv.writer(text, delimiter=header.separator, quoting=csv.QUOTE_ALL)
        writer.writerow([first, *cells[header.names[0] == FAULT_KEY :]])


def _as_json(row: Any) -> str:
    try:
        text = json.dumps(row, ensure_ascii=False)
        text.encode("utf-8", "surrogateescape")
    except UnicodeError:
        text = json.dumps(row)
    except RecursionError:
        text = json.dumps({FAULT_KEY: "The row nests too deeply to be written."})
    return f"{text}\n"
