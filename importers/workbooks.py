"""An xlsx workbook's sheet as a table, each cell as the text that it shows."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any, BinaryIO

import openpyxl

from importers.cells import Moment, Number, Uncomputed
from importers.layout import Layout
from importers.rows import BadFile, Record
from importers.table_rows import LINES_ABOVE_HEADER, Header, Table, best_header, no_header

_FIXED_DECIMALS = re.compile(r"0\.(0+)")


def table(reopen: Callable[[], BinaryIO], layout: Layout, wanted: str | None) -> Table:
    book = _book(reopen(), results=False)
    names = [sheet.title for sheet in book.worksheets if wanted or sheet.sheet_state == "visible"]
    if wanted and wanted not in names:
        raise BadFile(f"has no sheet {wanted!r}. Pass --sheet with one of: {', '.join(names)}")
    headers = {}
    for name in [wanted] if wanted else names:
        top = islice(_lines(book, name, reopen), LINES_ABOVE_HEADER + 1)
        if header := best_header((Header(line, cells) for line, cells, _ in top), layout):
            headers[name] = header
    if not headers:
        raise no_header(layout)
    fitting = [name for name, header in headers.items() if not layout.missing_from(header.names)]
    if len(fitting) > 1:
        raise BadFile(f"has such rows on several sheets. Pass --sheet with one of: {', '.join(fitting)}")
    name = (fitting or list(headers))[0]
    header = headers[name]
    return Table(header, islice(_lines(book, name, reopen, len(header.names)), header.line, None))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are nothing to us
            yield
    except Exception as error:  # a damaged part fails in whichever parser meets it
        raise BadFile(f"is a zip archive, but no xlsx workbook that can be read ({error})") from error


def _book(content: BinaryIO, *, results: bool) -> Any:
    with _reading():
        return openpyxl.load_workbook(content, read_only=True, data_only=results)


def _rows(book: Any, name: str) -> Iterator[tuple[int, Any]]:
    book[name].reset_dimensions()  # some programs state them wrongly
    rows = enumerate(book[name].iter_rows(), 1)
    while True:
        with _reading():
            some = list(islice(rows, 100))
        if not some:
            return
        yield from some


def _lines(book: Any, name: str, reopen: Callable[[], BinaryIO], width: int = 0) -> Iterator[Record]:
    results = None
    for line, row in _rows(book, name):
        texts = [_text(cell) for cell in row]
        if formulas := [index for index, cell in enumerate(row) if cell.data_type == "f"]:
            results = results or _rows(_book(reopen(), results=True), name)
            computed = next(cells for number, cells in results if number == line)
            for index in formulas:
                cell = computed[index]
                is_saved = cell.value is not None or cell.data_type in ("s", "str")
                texts[index] = _text(cell) if is_saved else Uncomputed(texts[index])
        yield Record(line, texts + [""] * (width - len(texts)))


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date | time | timedelta):
        return Moment(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).replace("_x000D_", "\r")
    number = Decimal(repr(value))
    if "%" in cell.number_format:
        return f"{(number * 100).normalize():f}%"
    if (fixed := _FIXED_DECIMALS.fullmatch(cell.number_format)) and value == round(value, len(fixed[1])):
        return f"{number:.{len(fixed[1])}f}"
    return Number(f"{number.normalize():f}")
