"""Why a request is refused."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Self


class Code(StrEnum):
    INVALID = "INVALID"
    NOT_FOUND = "NOT_FOUND"
    ALREADY_EXISTS = "ALREADY_EXISTS"
    UNAUTHENTICATED = "UNAUTHENTICATED"
    FORBIDDEN = "FORBIDDEN"
    OUTDATED = "OUTDATED"
    SIGNOFF_REQUIRED = "SIGNOFF_REQUIRED"
    READ_ONLY = "READ_ONLY"
    CONFLICT = "CONFLICT"
    RATE_LIMITED = "RATE_LIMITED"
    BAD_REQUEST = "BAD_REQUEST"
    UNAVAILABLE = "UNAVAILABLE"
    INTERNAL = "INTERNAL"


class Reason(StrEnum):
    """Tells apart refusals that share a code and a field."""

    BLANK = "BLANK"
    TOO_SHORT = "TOO_SHORT"
    TOO_LONG = "TOO_LONG"
    AMBIGUOUS = "AMBIGUOUS"
    LOOP = "LOOP"
    UNKNOWN_BUG = "UNKNOWN_BUG"
    UNKNOWN_ALIAS = "UNKNOWN_ALIAS"
    RESTRICTED_BUG = "RESTRICTED_BUG"
    ACCOUNT_DISABLED = "ACCOUNT_DISABLED"


@dataclass(frozen=True)
class Problem:
    code: Code
    message: str
    field: str | None = None
    retry_after: int | None = None
    reason: Reason | None = None


class Refused(Exception):
    """The caller's mistake, with every problem found. Raised in a transaction, it undoes that."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(" ".join(problem.message for problem in problems))
        self.problems = problems

    @classmethod
    def because(
        cls, code: Code, message: str, field: str | None = None, reason: Reason | None = None
    ) -> Self:
        return cls(Problem(code, message, field, reason=reason))


def invalid(field: str | None, message: str, reason: Reason | None = None) -> Refused:
    return Refused.because(Code.INVALID, message, field, reason)


def not_found(what: str, field: str | None = None) -> Refused:
    return Refused.because(Code.NOT_FOUND, f"There is no {what}.", field)


def refuse_faults(faults: Mapping[str, str | None]) -> None:
    """Refuse every field that has a fault, all at once."""
    if problems := [Problem(Code.INVALID, fault, field) for field, fault in faults.items() if fault]:
        raise Refused(*problems)
