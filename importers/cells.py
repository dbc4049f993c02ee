"""One cell of a table: what it means coming in, and how it is kept from being run going out."""

import re
from collections.abc import Callable
from typing import Any

import orjson

from importers import numerals
from importers.layout import Column
from importers.rows import shown

VERSIONS = ("version", "product_version", "rapid_release_version")
_BUILD_IDS = ("build", "build_id", "buildID")
_NULL = "\\N"
_ERRORS = frozenset(("#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"))
# An apostrophe goes before what would be run, before empty text, and before what looks so treated.
_NEEDS_GUARD = re.compile(r"'*(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]|\Z)")
_GUARDED_ELSEWHERE = re.compile(r"'(?:[=+\-@](?!')|\Z)")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_ROUNDED_AND_WRITTEN_OUT = re.compile(r"\d{6}0{8}")
_AS_TEXT = "Format the column as text, and type it again"


class Number(str):
    """A workbook's number that has no fixed decimals, so 42 may have been typed as 42.0."""


class Moment(str):
    """A workbook's date or time."""


class Uncomputed(str):
    """A workbook's formula whose result was not saved."""


def guarded(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def reader(column: Column, *, is_export: bool) -> Callable[[str], Any]:
    """A function from a cell to its value, or to None if it has none. It raises `ValueError`."""

    def read(cell: str) -> Any:
        text = _exported(cell) if is_export else _typed(cell, column)
        if text and column.holds in (list, dict):
            return _structure(text, column)
        return text

    return read


def _exported(cell: str) -> str | None:
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell) else cell or None


def _typed(cell: str, column: Column) -> str | None:
    text = cell.strip()
    if not text or text == _NULL:
        return None
    if text in _ERRORS:
        raise ValueError(f"This is a spreadsheet's error, {text}. Mend or empty the cell")
    if type(cell) is not str:
        _check_workbook_cell(cell, column)
    if column.name in VERSIONS and _DECIMAL_COMMA.fullmatch(text):
        raise ValueError(f"A spreadsheet has made a number of this version, {shown(text)}. {_AS_TEXT}")
    if column.name in _BUILD_IDS and _ROUNDED_AND_WRITTEN_OUT.fullmatch(text):
        raise ValueError(numerals.rounded(text))
    if _GUARDED_ELSEWHERE.match(text):
        text = text[1:]
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _check_workbook_cell(cell: str, column: Column) -> None:
    if isinstance(cell, Uncomputed):
        raise ValueError("This formula has no saved result. Open the workbook in a spreadsheet and save it")
    if isinstance(cell, Moment) and column.holds is str and column.name:
        raise ValueError(f"A spreadsheet has made a date of this, {cell}. {_AS_TEXT}")
    if isinstance(cell, Number) and column.name in VERSIONS:
        other = f"{cell}0" if "." in cell else f"{cell}.0"
        raise ValueError(f"This is stored as a number, so it may be {cell} or {other}. {_AS_TEXT}")


def _structure(text: str, column: Column) -> Any:
    if column.holds is list and not text.startswith("["):
        return [item for part in re.split(r"[,;\n]", text) if (item := part.strip())]
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise ValueError(f"This cell must hold JSON: {error.msg}") from None
