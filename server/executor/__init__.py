"""Running GraphQL operations. `/graphql` and the REST layer both come through here."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from graphql import DocumentNode, GraphQLError, parse, validate

from db.database import TooSlow, patience
from resolvers.context import Context
from resolvers.errors import Code, Refused
from resolvers.values import DEEPEST_NESTING, is_too_deep
from schema.root import SCHEMA
from server import errors, metrics
from server.errors import Json
from server.executor import limits
from server.executor.operations import MOST_PLANS, execute

GRAPH = SCHEMA._schema
_LONGEST_CACHED = 20_000
_CACHED_BYTES = 200 * 2**20
_BYTES_A_CHARACTER, _BYTES_A_PLANNED_FIELD = 200, 2500  # roughly


class BadDocument(Exception):
    def __init__(self, *faults: GraphQLError) -> None:
        super().__init__(" ".join(fault.message for fault in faults))
        self.reply: Json = {"errors": errors.bad_request(faults)}


class _Prepared(NamedTuple):
    document: DocumentNode
    most_bytes: int  # that it and its plans may come to take


def prepare(source: str) -> DocumentNode:
    """Parse and validate a document, which clients mostly send again and again."""
    return (_cached if len(source) <= _LONGEST_CACHED else _prepared)(source).document


def _prepared(source: str) -> _Prepared:
    try:
        document = parse(source, max_tokens=limits.MOST_TOKENS)
        if faults := validate(GRAPH, document):
            raise BadDocument(*faults)
        fields = limits.check_shape(document)
    except GraphQLError as fault:
        raise BadDocument(fault) from None
    except RecursionError:
        raise BadDocument(GraphQLError("The document is nested too deeply.")) from None
    return _Prepared(
        document, len(source) * _BYTES_A_CHARACTER + MOST_PLANS * fields * _BYTES_A_PLANNED_FIELD
    )


_cached = cached(LRUCache(_CACHED_BYTES, attrgetter("most_bytes")), key=str)(_prepared)


async def run(
    document: DocumentNode,
    context: Context,
    variables: Mapping[str, Any],
    operation_name: str | None = None,
    *,
    limit_cost: bool = False,
) -> Json:
    """The operation's reply. It has no `data` key if the operation could not even begin.

    Pass `limit_cost` for a document that the caller wrote.
    """
    running = _run(document, context, variables, operation_name, limit_cost)
    return await metrics.observed(document, operation_name, running)


async def _run(
    document: DocumentNode,
    context: Context,
    variables: Mapping[str, Any],
    operation_name: str | None,
    limit_cost: bool,
) -> Json:
    if variables and is_too_deep(variables):
        return BadDocument(GraphQLError(f"The variables nest more than {DEEPEST_NESTING} deep.")).reply
    before = patience.set(limits.STATEMENT_SECONDS)
    try:
        result = await execute(GRAPH, document, context, dict(variables), operation_name, limit_cost)
    finally:
        patience.reset(before)
    if not result.errors:
        return {"data": result.data}
    if result.data is None and not any(error.path for error in result.errors):
        return {"errors": errors.bad_request(result.errors)}
    for error in result.errors:
        if isinstance(error.original_error, TooSlow):
            error.original_error = Refused.because(Code.UNAVAILABLE, str(error.original_error))
    return {"data": result.data, "errors": errors.from_fields(result.errors)}
