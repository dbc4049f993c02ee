"""A row of a file, and what can be wrong with one."""

from typing import Any, NamedTuple

FAULT_KEY = "shipgraph_fault"  # under which a file of rejects gives each row's faults


class Fault(NamedTuple):
    line: int
    field: str | None
    message: str

    def __str__(self) -> str:
        return f"line {self.line}{f', {self.field}' if self.field else ''}: {self.message}"


class Record(NamedTuple):
    line: int  # where it begins
    value: Any  # a `BadRows` if it could not be read
    source: Any = None  # the row as the file has it, where `value` does not tell


class BadRows(Exception):
    def __init__(self, *faults: Fault) -> None:
        self.faults = faults


class BadFile(Exception):
    """The file cannot be read at all. The message goes on from the file's name."""


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."
