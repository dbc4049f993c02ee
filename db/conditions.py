"""The pieces that filters are made of. Each takes a column and gives a function from a value to SQL."""

import operator
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime, time
from typing import Any, TypeAlias

from sqlalchemy import ColumnElement, Date, Text, and_, any_, cast, func, literal, select, true
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.types import TypeEngine

Expression: TypeAlias = ColumnElement[Any]
Condition: TypeAlias = Callable[[Any], ColumnElement[bool]]
# The fields that a caller gave, as pairs of name and value. Hashable, so equal filters share a batch.
Filter: TypeAlias = tuple[tuple[str, Any], ...]


def all_of(conditions: Mapping[str, Condition], given: Filter) -> ColumnElement[bool]:
    return and_(true(), *(conditions[name](value) for name, value in given))


def array(values: Iterable[Any], item_type: TypeEngine[Any]) -> Expression:
    """One parameter however long the list is; asyncpg takes at most 32,767."""
    return literal(list(values), ARRAY(Text() if isinstance(item_type, Text) else item_type))


def equals(column: Expression) -> Condition:
    return lambda value: column == value


def any_of(column: Expression) -> Condition:
    return lambda values: column == any_(array(values, column.type))


def any_of_ignoring_case(column: Expression) -> Condition:
    def condition(values: Iterable[str]) -> ColumnElement[bool]:
        # Postgres lowers both sides: its idea of case is not always Python's.
        lowered = select(func.lower(func.unnest(array(values, Text()))))
        return func.lower(column) == any_(func.array(lowered.scalar_subquery()))

    return condition


def text_match(column: Expression) -> Condition:
    def matches(given: Filter, ignore_case: bool = False) -> ColumnElement[bool]:
        ignore_case = dict(given).get("ignore_case", ignore_case)
        fold: Callable[[Any], Any] = func.lower if ignore_case else lambda text: text
        conditions: dict[str, Condition] = {
            "equals": lambda text: fold(column) == fold(text),
            "in_": any_of_ignoring_case(column) if ignore_case else any_of(column),
            "contains": lambda part: func.strpos(fold(column), fold(part)) > 0,
            "starts_with": lambda prefix: func.starts_with(fold(column), fold(prefix)),
            "is_null": lambda wanted: column.is_(None) if wanted else column.is_not(None),
            "not_": lambda inner: matches(inner, ignore_case).is_not(true()),
            "ignore_case": lambda _: true(),
        }
        return all_of(conditions, given)

    return matches


def in_range(column: Expression) -> Condition:
    comparisons = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}
    return lambda given: and_(true(), *(comparisons[name](column, bound) for name, bound in given))


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, UTC)


def end_of(day: date) -> datetime:
    return datetime.combine(day, time.max, UTC)


def utc_day(instant: Expression) -> Expression:
    return cast(instant.op("AT TIME ZONE")(literal("UTC", literal_execute=True)), Date)
