"""Bugzilla's error codes, and which of them each GraphQL error is."""

from collections.abc import Mapping
from typing import TypeAlias

from rest_compat.graph import Failed

# Keys are "field CAUSE" or "CAUSE", where the cause is an error's reason or else its code.
Codes: TypeAlias = Mapping[str, int]

UNKNOWN_NAME, MISSING, NOT_A_NUMBER, BAD_DATE, NO_RIGHT, SIGN_IN, OTHER = 51, 50, 52, 56, 304, 410, 32000
_STATUSES = dict.fromkeys((51, 101, 32614), 404) | dict.fromkeys(
    (102, 106, 110, 113, 120, 300, 301, 304, 410, 504, 505), 401
)
_OUTAGES = {"RATE_LIMITED": 429, "INTERNAL": 500, "UNAVAILABLE": 503}
_USUAL: Codes = {
    "ACCOUNT_DISABLED": 301,
    "UNKNOWN_BUG": 101, "UNKNOWN_ALIAS": 100, "RESTRICTED_BUG": 102, "BLANK": MISSING, "TOO_LONG": 104,
    "UNAUTHENTICATED": SIGN_IN, "FORBIDDEN": NO_RIGHT, "NOT_FOUND": UNKNOWN_NAME,
    "product NOT_FOUND": 106, "product FORBIDDEN": 106, "isPrivate FORBIDDEN": 113, "comment TOO_LONG": 114,
    "flagStatus INVALID": 129, "flags AMBIGUOUS": 132,
}  # fmt: skip


class Fault(Exception):
    def __init__(
        self, code: int, message: str, status: int | None = None, retry_after: int | None = None
    ) -> None:
        super().__init__(message)
        self.code, self.status, self.retry_after = code, status or _STATUSES.get(code, 400), retry_after


def translated(failure: Failed, own: Codes) -> Fault:
    error, codes = failure.errors[0], {**_USUAL, **own}
    keys = (key for cause in (error.reason, error.code) for key in (f"{error.field} {cause}", f"{cause}"))
    code = next((codes[key] for key in keys if key in codes), OTHER)
    is_unnamed = error.code == "INVALID" and error.field not in (None, "filter") and not error.reason
    message = f"{error.field}: {error.message}" if is_unnamed else error.message
    return Fault(code, message, _OUTAGES.get(error.code), error.retry_after)


def missing(*names: str) -> Fault:
    return Fault(MISSING, f"This call needs the parameter {' or '.join(names)}.")


def not_given(key: str, outcome: str) -> Fault:
    """Why a bug that was looked up is not in the answer."""
    if outcome == "RESTRICTED":
        return Fault(102, f"You may not see bug {key}.")
    if key.isdecimal():
        return Fault(101, f"There is no bug {key}.")
    return Fault(100, f"{key!r} is neither a bug's number nor an alias.")
