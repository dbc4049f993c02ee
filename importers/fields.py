"""The kinds of value that rows hold."""

import re
from datetime import UTC, date, datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from resolvers.values import LARGEST_ID

LARGEST_INT = 2**31 - 1  # GraphQL's
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class Model(BaseModel):
    """Unknown fields are ignored. `checking` has dropped the null ones, so that defaults apply."""

    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


def _instant(value: Any) -> datetime:
    try:
        if _ISO_DAY.match(value):
            moment = datetime.fromisoformat(value)
            moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
            if date.min.year < moment.year < date.max.year:  # the driver takes the very ends for infinity
                return moment
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{shown(value)} is not a time like 2015-12-26T08:15:00Z")


def _day(value: Any) -> date:
    try:
        _instant(value)
    except ValueError:
        raise ValueError(f"{shown(value)} is not a day like 2015-12-26") from None
    return date.fromisoformat(value[:10])


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("This must be a number")
    return value


def _digits_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."


def lowered(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


Instant = Annotated[datetime, BeforeValidator(_instant)]
Day = Annotated[date, BeforeValidator(_day)]
Whole = Annotated[int, Field(ge=-LARGEST_ID, le=LARGEST_ID), BeforeValidator(_not_a_truth_value)]
Count = Annotated[int, Field(ge=0, le=LARGEST_INT), BeforeValidator(_not_a_truth_value)]
# Far enough below the largest, so that our own numbering can go on from any imported id.
Id = Annotated[int, Field(ge=1, lt=2**53), BeforeValidator(_not_a_truth_value)]
# Indexes refuse long values, so whatever is part of one is limited.
Label = Annotated[str, StringConstraints(max_length=100)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
BuildId = Annotated[str, StringConstraints(max_length=50), BeforeValidator(_digits_as_text)]
EmptyIsNull = AfterValidator(lambda text: text or None)
