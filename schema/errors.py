"""A mutation's errors, which are data."""

from enum import Enum
from typing import Self

import strawberry
from strawberry.utils.str_converters import to_camel_case

from resolvers.errors import Code, Problem, Reason, Refused
from schema.fields import plain


def _code(code: Code | Reason, description: str) -> object:
    return strawberry.enum_value(code, description=description)


@strawberry.enum(
    description="Why something failed: a mutation's `errors.code`, or an error's `extensions.code`."
)
class ErrorCode(Enum):
    INVALID = _code(Code.INVALID, "A value breaks a rule.")
    NOT_FOUND = _code(Code.NOT_FOUND, "What was to be changed does not exist.")
    ALREADY_EXISTS = _code(Code.ALREADY_EXISTS, "The name is taken.")
    UNAUTHENTICATED = _code(Code.UNAUTHENTICATED, "Credentials are needed, or those sent are wrong.")
    FORBIDDEN = _code(Code.FORBIDDEN, "You lack a permission.")
    OUTDATED = _code(Code.OUTDATED, "Someone has changed the object since the `dataVersion` that you sent.")
    SIGNOFF_REQUIRED = _code(Code.SIGNOFF_REQUIRED, "The change must be scheduled, and have enough signoffs.")
    READ_ONLY = _code(Code.READ_ONLY, "The release is locked.")
    CONFLICT = _code(Code.CONFLICT, "Another object, or this one's state, stands in the way.")
    RATE_LIMITED = _code(Code.RATE_LIMITED, "Too often; see `retryAfter`.")
    BAD_REQUEST = _code(Code.BAD_REQUEST, "The request, its document or its variables are not valid GraphQL.")
    UNAVAILABLE = _code(Code.UNAVAILABLE, "The database cannot be reached just now.")
    INTERNAL = _code(Code.INTERNAL, "A fault of ours. The log has it under `extensions.requestId`.")


@strawberry.enum(
    description="A finer cause than the code: `errors.reason`, or an error's `extensions.reason`."
)
class ErrorReason(Enum):
    BLANK = _code(Reason.BLANK, "A value is needed.")
    TOO_SHORT = _code(Reason.TOO_SHORT, "The value is too short.")
    TOO_LONG = _code(Reason.TOO_LONG, "The value is too long.")
    AMBIGUOUS = _code(Reason.AMBIGUOUS, "The name fits several things; give an id.")
    LOOP = _code(Reason.LOOP, "A bug would depend on, or repeat, itself.")
    UNKNOWN_BUG = _code(Reason.UNKNOWN_BUG, "No bug has the number.")
    UNKNOWN_ALIAS = _code(Reason.UNKNOWN_ALIAS, "No bug has the alias.")
    RESTRICTED_BUG = _code(Reason.RESTRICTED_BUG, "You may not see the bug.")
    ACCOUNT_DISABLED = _code(Reason.ACCOUNT_DISABLED, "The account is disabled.")


@strawberry.type(description="One reason why a mutation was refused. A refused mutation changes nothing.")
class UserError:
    code: ErrorCode = plain("The kind of problem.")
    reason: ErrorReason | None = plain("The cause, where the code and the field leave it open.")
    field: str | None = plain("The argument or input field at fault, if one is.")
    message: str = plain("The problem, for a person to read.")
    retry_after: int | None = plain("With `RATE_LIMITED`, the seconds to wait.")

    @classmethod
    def from_problem(cls, problem: Problem) -> Self:
        field = problem.field and to_camel_case(problem.field)
        return cls(
            code=ErrorCode[problem.code],
            reason=ErrorReason[problem.reason] if problem.reason else None,
            field=field,
            message=problem.message,
            retry_after=problem.retry_after,
        )

    @classmethod
    def list_from(cls, refusal: Refused) -> list[Self]:
        return [cls.from_problem(problem) for problem in refusal.problems]


@strawberry.type
class Payload:
    errors: list[UserError] = plain(
        "Why the mutation was refused; empty if it was not.", default_factory=list
    )
