"""The kinds of value that rows hold."""

import unicodedata
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from importers import dates, numerals
from resolvers.values import LARGEST_ID

LARGEST_INT = 2**31 - 1  # GraphQL's


class Model(BaseModel):
    """Unknown fields are ignored. `Importer.checked` has dropped the null ones, so that defaults apply."""

    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def composed(name: str) -> str:
    """macOS writes an accent apart from its letter, which would make two products of one."""
    return unicodedata.normalize("NFC", name)


Instant = Annotated[datetime, BeforeValidator(dates.instant)]
Day = Annotated[date, BeforeValidator(dates.day)]
Truth = Annotated[bool, BeforeValidator(numerals.truth)]
Whole = Annotated[int, Field(ge=-LARGEST_ID, le=LARGEST_ID), BeforeValidator(numerals.whole)]
Count = Annotated[int, Field(ge=0, le=LARGEST_INT), BeforeValidator(numerals.whole)]
Percentage = Annotated[float, Field(ge=0, le=100), BeforeValidator(numerals.percentage)]
WholePercentage = Annotated[int, Field(ge=0, le=100), BeforeValidator(numerals.percentage)]
# Far enough below the largest, so that our own numbering can go on from any imported id.
Id = Annotated[int, Field(ge=1, lt=2**53), BeforeValidator(numerals.whole)]
DataVersion = Annotated[int, Field(ge=1, le=10**9), BeforeValidator(numerals.whole)]
# Indexes refuse long values, so whatever is part of one is limited.
Label = Annotated[str, StringConstraints(max_length=100)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
ProductName = Annotated[Name, AfterValidator(composed)]
BuildId = Annotated[str, StringConstraints(max_length=50), BeforeValidator(numerals.build_id)]
EmptyIsNull = AfterValidator(lambda text: text or None)
