"""The rows of a table, be it CSV, TSV or a workbook's sheet, under its header."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from importers import cells
from importers.layout import Column, Layout, loose
from importers.rows import FAULT_KEY, BadRows, Fault, Record, shown

LINES_ABOVE_HEADER = 50
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_FIGURE = re.compile(r"[-+\d.,\s%]*")
_UNKNOWN = Column("", str, None)


class Header(NamedTuple):
    line: int
    names: Sequence[str]
    separator: str = ","
    is_export: bool = False  # our own, whose cells are exact


@dataclass
class Table:
    header: Header
    lines: Iterator[Record]  # the cells of each row below it
    warnings: list[Fault] = field(default_factory=list)


def best_header(candidates: Iterable[Header], layout: Layout) -> Header | None:
    """The first of the lines that name the most fields."""
    best = max(candidates, key=lambda header: len(layout.fields_among(header.names)), default=None)
    return best if best and layout.fields_among(best.names) else None


def no_header(layout: Layout) -> BadRows:
    wanted = ", ".join(layout.missing_from(()))
    return BadRows(Fault(1, None, f"This is not JSON, and no line is a header with the columns {wanted}."))


def read(table: Table, layout: Layout, *, keep_unknown: bool) -> Iterator[Record]:
    header = table.header
    if missing := layout.missing_from(header.names):
        found = ", ".join(shown(name.strip()) for name in header.names[:30] if name.strip())
        message = f"The header has no column {', '.join(missing)}. Add or rename it. It has: {found}."
        raise BadRows(Fault(header.line, None, message))
    readers = _readers(table, layout, keep_unknown)
    width = max(index for index, name in enumerate(header.names) if name.strip()) + 1
    versions = [] if header.is_export else [key for _, key, _ in readers if key in cells.VERSIONS]
    for record in table.lines:
        line, given, _ = record
        if isinstance(given, BadRows):
            yield record
        elif "".join(given).strip() and not _repeats(header, given):
            row = _misshapen(line, given, width, header) or _row(line, given, readers)
            if versions and isinstance(row, dict) and str(row.get(versions[0])).isdigit():
                doubt = f"{row[versions[0]]} is taken as it stands. Did a spreadsheet drop a .0 from it?"
                table.warnings.append(Fault(line, versions[0], doubt))
                versions = []
            yield Record(line, row, given)


_Reader = tuple[int, str, Callable[[str], Any]]


def _readers(table: Table, layout: Layout, keep_unknown: bool) -> list[_Reader]:
    header, readers, ignored, kept = table.header, [], [], []
    names = [name.strip() for name in header.names]
    taken: dict[str, str] = {}
    for index, name in enumerate(names):
        if not name or name == FAULT_KEY:
            continue
        key = layout.key_for(name) or (name if keep_unknown else None)
        if key is None or (loose(key) != loose(name) and loose(key) in map(loose, names)):
            ignored.append(name)
        elif key in taken:
            message = f"The columns {shown(taken[key])} and {shown(name)} are both {key}. Remove one."
            raise BadRows(Fault(header.line, None, message))
        else:
            taken[key] = name
            kept += [] if key in layout.columns else [name]
            column = layout.columns.get(key, _UNKNOWN)
            readers.append((index, key, cells.reader(column, is_export=header.is_export)))
    for fate, some in (("Ignored columns", ignored), ("Columns kept as context", kept)):
        if some:
            table.warnings.append(Fault(header.line, None, f"{fate}: {', '.join(map(shown, some))}."))
    return readers


def _repeats(header: Header, given: Sequence[str]) -> bool:
    """Files that were joined have a header each."""
    return given[0].lstrip("\ufeff") == header.names[0] and given[1:] == header.names[1:]


def _misshapen(line: int, given: Sequence[str], width: int, header: Header) -> BadRows | None:
    if len(given) < width:
        message = f"This row has {len(given)} of the header's {width} cells. Complete or remove it."
    elif "".join(given[width:]).strip():
        message = (
            f"This row has more cells than the header's {width}. Quote text that holds {header.separator!r}."
        )
    elif (
        not header.is_export and _TOTAL.fullmatch(given[0].strip()) and _FIGURE.fullmatch("".join(given[1:]))
    ):
        message = "This is a row of totals. Remove it."
    else:
        return None
    return BadRows(Fault(line, None, message))


def _row(line: int, given: Sequence[str], readers: Sequence[_Reader]) -> dict[str, Any] | BadRows:
    row, faults = {}, []
    for index, key, value_of in readers:
        try:
            if given[index] and (value := value_of(given[index])) is not None:
                row[key] = value
        except ValueError as error:
            faults.append(Fault(line, key, f"{error}."))
    return BadRows(*faults) if faults else row
