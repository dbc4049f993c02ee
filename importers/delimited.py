"""CSV and TSV: finding the header and its separator, and splitting the lines below it."""

import csv
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TextIO

from importers.layout import Layout
from importers.rows import FAULT_KEY, BadRows, Fault, Record
from importers.table_rows import LINES_ABOVE_HEADER, Header, Table, best_header, no_header

_SEPARATORS = ",;\t|"
_LONGEST_HEADER = 2**16
_LONGEST_CELL = 2**24  # bounds what a quote that is never closed can swallow
_LONGEST_EXPORTED_CELL = 2**31 - 1


def quoted_header(names: Iterable[str]) -> str:
    """The first line of an export, by which an import knows one."""
    return ",".join(f'"{name}"' for name in names)


def table(text: TextIO, layout: Layout, export_headers: Collection[str]) -> Table:
    top = list(islice(text, LINES_ABOVE_HEADER + 1))
    if (header := best_header(_candidates(top), layout)) is None:
        raise no_header(layout)
    if top[0].rstrip().removeprefix(f'"{FAULT_KEY}",') in export_headers:
        header = header._replace(is_export=True)
    csv.field_size_limit(_LONGEST_EXPORTED_CELL if header.is_export else _LONGEST_CELL)
    return Table(header, _split(_Lines(chain(top[header.line :], text)), header))


def _candidates(lines: Iterable[str]) -> Iterator[Header]:
    for number, line in enumerate(lines, 1):
        for separator in sorted(_SEPARATORS, key=line.count, reverse=True):
            with suppress(csv.Error):
                names = csv.reader([line[:_LONGEST_HEADER]], delimiter=separator, skipinitialspace=True)
                yield Header(number, next(names, []), separator)


class _Lines:
    """Remembers the lines of the row being read, so that they can be read again."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self._returned: deque[str] = deque()
        self.taken: list[str] = []

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        self.taken.append(self._returned.popleft() if self._returned else next(self._lines))
        return self.taken[-1]

    def keep_only_the_first(self) -> None:
        self._returned.extendleft(reversed(self.taken[1:]))
        del self.taken[1:]


def _split(lines: _Lines, header: Header) -> Iterator[Record]:
    reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=not header.is_export, strict=True)
    number, width = header.line + 1, len(header.names)
    while True:
        lines.taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            cells = None
            lines.keep_only_the_first()
        is_doubtful = cells is None or len(cells) != width or len(lines.taken) > 1
        if is_doubtful and all(_is_whole_row(line, header) for line in lines.taken):
            lines.keep_only_the_first()
            cells = lines.taken[0].rstrip("\r\n").split(header.separator)
        elif cells and len(lines.taken) > 1 and _swallows_rows(lines.taken, header):
            cells = None
            lines.keep_only_the_first()
        if cells is None:
            fault = Fault(number, None, 'A quote is not closed where its cell ends. Write a " in text as "".')
            yield Record(number, BadRows(fault), lines.taken[0])
        else:
            yield Record(number, cells)
        number += len(lines.taken)


def _is_whole_row(line: str, header: Header) -> bool:
    """Databases write TSV without quoting, so there a quote may be only text."""
    return header.separator == "\t" and line.count("\t") == len(header.names) - 1


def _swallows_rows(lines: list[str], header: Header) -> bool:
    """Whether two stray quotes have made one cell of lines that are each a row."""
    marks = len(header.names) - 1
    return not header.is_export and marks > 1 and all(line.count(header.separator) == marks for line in lines)
