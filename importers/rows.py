"""A row of a file, and what can be wrong with one."""

from typing import Any, NamedTuple


class Fault(NamedTuple):
    line: int
    field: str | None
    message: str

    def __str__(self) -> str:
        return f"line {self.line}{f', {self.field}' if self.field else ''}: {self.message}"


class Record(NamedTuple):
    line: int  # where it begins
    value: Any


class BadRows(Exception):
    def __init__(self, *faults: Fault) -> None:
        self.faults = faults
