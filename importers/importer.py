"""What each kind of file must provide, and the checks that all share."""

from collections.abc import Sequence
from typing import Any, ClassVar

import orjson
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from db.database import Connection
from importers.fields import Model, shown
from importers.rows import BadRows, Fault, Record
from resolvers.values import DEEPEST_NESTING, UNSTORABLE, is_storable, is_too_deep

_MESSAGES = {
    "missing": "This field is required.",
    "string_unicode": UNSTORABLE,
    "model_type": "This must be a JSON object.",
}


class Importer:
    """Loads one file, inside the caller's transaction."""

    model: ClassVar[type[Model]]
    envelopes: ClassVar[tuple[str, ...]]  # the keys under which an old server's reply holds such rows
    tables: ClassVar[tuple[str, ...]]  # those that it may grow by much
    batch_size: ClassVar[int] = 2000

    def __init__(self, conn: Connection) -> None:
        self.conn = conn
        self.warnings: list[Fault] = []  # what was stored otherwise than the file has it

    async def begin(self) -> None:
        """Read what `checked` needs to know."""

    def checked(self, record: Record) -> Record:
        """The row as a dict of the model's fields. Raises `BadRows` with all that is wrong with it."""
        line, given = record
        if not isinstance(given, dict):
            raise BadRows(Fault(line, None, f"A row must be a JSON object, and this is {shown(given)}."))
        try:
            row = self.model.model_validate({k: v for k, v in given.items() if v is not None}).model_dump()
        except ValidationError as error:
            raise BadRows(*(_fault(line, each) for each in error.errors())) from None
        if may_be_unstorable(row) and (bad := [name for name in row if not is_storable(row[name])]):
            raise BadRows(*(Fault(line, self._given_name(name), UNSTORABLE) for name in bad))
        return Record(line, row)

    async def store(self, records: Sequence[Record]) -> None:
        raise NotImplementedError

    async def finish(self) -> None:
        """Store what had to wait for the last row."""

    def _given_name(self, name: str) -> str:
        field = self.model.model_fields.get(name)
        return field.alias if field and field.alias else name


def may_be_unstorable(value: object) -> bool:
    """Much faster than `is_storable`, and errs only toward yes."""
    try:
        return b"\\u0000" in orjson.dumps(value)
    except TypeError:
        return True


def shallow(value: Any) -> Any:
    """A validator for free JSON."""
    if is_too_deep(value):
        raise ValueError(f"This nests more than {DEEPEST_NESTING} deep")
    return value


def _fault(line: int, error: ErrorDetails) -> Fault:
    message = _MESSAGES.get(error["type"]) or f"{error['msg'].removeprefix('Value error, ')}."
    if error["type"] not in (*_MESSAGES, "value_error"):
        message = f"{message.replace('Input should', 'This should')} It is {shown(error['input'])}."
    return Fault(line, ".".join(map(str, error["loc"])) or None, message)
