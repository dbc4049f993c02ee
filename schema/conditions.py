"""Conditions that the filters of several domains share."""

from datetime import datetime

import strawberry

from schema.fields import optional

ALL_MUST_HOLD = (
    "Every field given must hold. A list matches any of its values, so an empty one matches nothing."
)


@strawberry.input(description="Conditions on a text. Every one given must hold.")
class TextMatch:
    equals: str | None = optional("Is this.")
    in_: list[str] | None = optional("Is one of these.", name="in")
    contains: str | None = optional("Has this anywhere. No character is special.")
    starts_with: str | None = optional("Begins with this.")
    is_null: bool | None = optional("Is, or is not, missing.")
    ignore_case: bool | None = optional("Whether any letter case will do.")
    not_: "TextMatch | None" = optional("Fails these conditions, as a missing text does.", name="not")


@strawberry.input(description="Bounds on an instant.")
class TimeRange:
    gt: datetime | None = optional("After this.")
    gte: datetime | None = optional("At or after this.")
    lt: datetime | None = optional("Before this.")
    lte: datetime | None = optional("At or before this.")


@strawberry.input(description="Bounds on a whole number.")
class IntRange:
    gt: int | None = optional("Above this.")
    gte: int | None = optional("At least this.")
    lt: int | None = optional("Below this.")
    lte: int | None = optional("At most this.")
