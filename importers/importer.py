"""What each kind of file must provide, and the checks that all share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, ClassVar

import orjson
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from db.database import Connection
from importers.fields import Model
from importers.layout import Layout
from importers.rows import BadRows, Fault, Record, shown
from resolvers.values import DEEPEST_NESTING, UNSTORABLE, is_storable, is_too_deep

_MESSAGES = {
    "missing": "This field is required.",
    "string_unicode": UNSTORABLE,
    "model_type": "This must be a JSON object.",
}


class Importer(ABC):
    """Loads one file, inside the caller's transaction."""

    model: ClassVar[type[Model]]
    envelopes: ClassVar[tuple[str, ...]]  # the keys under which an old server's reply holds such rows
    tables: ClassVar[tuple[str, ...]]  # those that it may grow by much
    other_names: ClassVar[Mapping[str, str]] = {}  # what other programs call a field, and what we do
    keeps_unknown_fields: ClassVar[bool] = False
    is_nested: ClassVar[bool] = False  # whether the model holds other models
    batch_size: ClassVar[int] = 2000

    def __init__(self, conn: Connection) -> None:
        self.conn = conn
        self.warnings: list[Fault] = []  # what was stored otherwise than the file has it
        self.bytes_checked = 0
        self._filled = self.layout().filled

    @classmethod
    @cache
    def layout(cls) -> Layout:
        return Layout(cls.model, cls.other_names)

    async def begin(self) -> None:
        """Read what `checked` needs to know."""

    def checked(self, record: Record) -> Record:
        """The row as a dict of the model's fields. Raises `BadRows` with all that is wrong with it."""
        line, given, _ = record
        if not isinstance(given, dict):
            raise BadRows(Fault(line, None, f"A row must be a JSON object, and this is {shown(given)}."))
        try:
            valid = self.model.model_validate(self.adapted(line, self._filled(given)))
        except ValidationError as error:
            raise BadRows(*(_fault(line, each) for each in error.errors())) from None
        row = valid.model_dump() if self.is_nested else vars(valid)
        if self._may_be_unstorable(row) and (bad := [name for name in row if not is_storable(row[name])]):
            raise BadRows(*(Fault(line, self._given_name(name), UNSTORABLE) for name in bad))
        return Record(line, row)

    def adapted(self, line: int, given: dict[str, Any]) -> dict[str, Any]:
        """Reshape a row that is in another program's layout. It may be changed in place."""
        return given

    async def refusals(self, records: Sequence[Record]) -> Mapping[int, Sequence[Fault]]:
        """What only the database can tell is wrong with checked rows, by their index. Writes nothing.

        Whoever refuses rows here has `checked` keep each one's `source`, for the file of rejects.
        """
        return {}

    @abstractmethod
    async def store(self, records: Sequence[Record]) -> None:
        """Write rows that have been checked."""

    async def finish(self) -> None:
        """Store what had to wait for the last row."""

    def _may_be_unstorable(self, row: object) -> bool:
        """Much faster than `is_storable`, and errs only toward yes. It weighs the row on the way."""
        try:
            text = orjson.dumps(row)
        except TypeError:
            self.bytes_checked += len(repr(row))
            return True
        self.bytes_checked += len(text)
        return b"\\u0000" in text

    def _given_name(self, name: str) -> str:
        field = self.model.model_fields.get(name)
        return field.alias if field and field.alias else name


def shallow(value: Any) -> Any:
    """A validator for free JSON."""
    if is_too_deep(value):
        raise ValueError(f"This nests more than {DEEPEST_NESTING} deep")
    return value


def _fault(line: int, error: ErrorDetails) -> Fault:
    message = _MESSAGES.get(error["type"]) or f"{error['msg'].removeprefix('Value error, ')}."
    if error["type"] not in (*_MESSAGES, "value_error"):
        message = f"{message.replace('Input should', 'This should')} It is {shown(error['input'])}."
    if error["type"] == "string_type" and type(error["input"]) in (int, float):
        message += " Put it in quotes."
    return Fault(line, ".".join(map(str, error["loc"])) or None, message)
