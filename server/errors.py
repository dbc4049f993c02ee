"""Exceptions as GraphQL errors, each with an `extensions.code`."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from graphql import GraphQLError
from strawberry.utils.str_converters import to_camel_case

from db.errors import DatabaseUnavailable
from resolvers.errors import Code, Problem, Refused
from server.logs import log, request_id

Json: TypeAlias = dict[str, Any]


def bad_request(errors: Iterable[GraphQLError]) -> list[Json]:
    return [{**error.formatted, "extensions": {"code": Code.BAD_REQUEST.value}} for error in errors]


def from_exception(cause: Exception) -> list[Json]:
    return [_formatted(problem) for problem in _problems(cause)]


def from_fields(errors: Iterable[GraphQLError]) -> list[Json]:
    """The errors of an operation's fields. One failed batch fails many fields, but is logged once."""
    known: dict[int, list[Json]] = {}
    formatted = []
    for error in errors:
        cause = error.original_error or error
        if id(cause) not in known:
            known[id(cause)] = from_exception(cause)
        formatted += [{**error.formatted, **each} for each in known[id(cause)]]
    return formatted


def _problems(cause: Exception) -> Iterable[Problem]:
    if isinstance(cause, Refused):
        return cause.problems
    if isinstance(cause, GraphQLError):  # such as a null variable for a required argument
        return [Problem(Code.BAD_REQUEST, cause.message)]
    if isinstance(cause, DatabaseUnavailable):
        log.error("%s %s", request_id.get(), cause)
        return [Problem(Code.UNAVAILABLE, "The database cannot be reached. Try again shortly.")]
    log.error("%s Unexpected error", request_id.get(), exc_info=cause)
    return [
        Problem(Code.INTERNAL, f"Something went wrong on our side. The log has it as {request_id.get()}.")
    ]


def _formatted(problem: Problem) -> Json:
    extensions: Json = {"code": problem.code.value}
    if problem.field:
        extensions["field"] = to_camel_case(problem.field)
    if problem.reason:
        extensions["reason"] = problem.reason.value
    if problem.retry_after:
        extensions["retryAfter"] = problem.retry_after
    if problem.code is Code.INTERNAL:
        extensions["requestId"] = request_id.get()
    return {"message": problem.message, "extensions": extensions}
