"""How the file that is being read spells what could mean two things."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, tzinfo


@dataclass(frozen=True)
class Habits:
    date_order: str | None = None  # dmy or mdy, as the operator says
    proven_order: Callable[[], str | None] = lambda: None  # as the file's other dates show
    decimal_mark: str | None = None  # as the operator says
    likely_thousands: str = ","
    zone: tzinfo = UTC


# Not pydantic's validation context, which would cost every value of every row an object.
_current: ContextVar[Habits] = ContextVar("habits", default=Habits())  # noqa: B039
current = _current.get


@contextmanager
def of_file(habits: Habits) -> Iterator[None]:
    token = _current.set(habits)
    try:
        yield
    finally:
        _current.reset(token)
