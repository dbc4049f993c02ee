"""Scalars beyond GraphQL's own."""

import re
from datetime import UTC, date, datetime
from typing import Any, NewType

import strawberry
from graphql import GraphQLError
from strawberry.types.scalar import ScalarDefinition

BigInt = NewType("BigInt", int)
JSON = NewType("JSON", object)


def _big_int(value: Any) -> int:
    if type(value) is not int or not -(2**63) <= value < 2**63:
        raise GraphQLError("A BigInt is a whole number of at most 64 bits.")
    return value


def _date(value: Any) -> date:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return date.fromisoformat(value)
    except (TypeError, ValueError):
        pass
    raise GraphQLError('A Date is a day of the calendar, written like "2015-12-26".')


def _date_time(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(value)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (TypeError, ValueError, OverflowError):
        raise GraphQLError('A DateTime is written like "2015-12-26T08:15:00Z".') from None


SCALARS: dict[object, ScalarDefinition] = {
    BigInt: strawberry.scalar(
        name="BigInt", description="A whole number of up to 64 bits.", serialize=int, parse_value=_big_int
    ),
    JSON: strawberry.scalar(
        name="JSON",
        description="Any JSON value.",
        serialize=lambda value: value,
        parse_value=lambda value: value,
    ),
    date: strawberry.scalar(
        name="Date",
        description="A UTC day, such as `2015-12-26`.",
        serialize=date.isoformat,
        parse_value=_date,
    ),
    datetime: strawberry.scalar(
        name="DateTime",
        description="An instant in ISO 8601, such as `2015-12-26T08:15:00+00:00`. Without an offset it is "
        "UTC.",
        serialize=datetime.isoformat,
        parse_value=_date_time,
    ),
}
