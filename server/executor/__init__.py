"""Running GraphQL operations. `/graphql` and the REST layer both come through here."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from graphql import DocumentNode, GraphQLError, parse, validate

from db.database import TooSlow, patience
from resolvers.context import Context
from resolvers.errors import Code, Refused
from resolvers.values import DEEPEST_NESTING, is_too_deep
from schema.root import SCHEMA
from server import errors, metrics
from server.errors import Json
from server.executor import limits
from server.executor.operations import execute

GRAPH = SCHEMA._schema
_LONGEST_CACHED = 20_000


class BadDocument(Exception):
    def __init__(self, *faults: GraphQLError) -> None:
        super().__init__(" ".join(fault.message for fault in faults))
        self.reply: Json = {"errors": errors.bad_request(faults)}


def prepare(source: str) -> DocumentNode:
    """Parse and validate a document, which clients mostly send again and again."""
    return _prepare(source) if len(source) <= _LONGEST_CACHED else _prepare.__wrapped__(source)


@lru_cache(maxsize=512)
def _prepare(source: str) -> DocumentNode:
    try:
        document = parse(source, max_tokens=limits.MOST_TOKENS)
        if not (faults := validate(GRAPH, document)):
            limits.check_shape(document)
    except GraphQLError as fault:
        raise BadDocument(fault) from None
    except RecursionError:
        raise BadDocument(GraphQLError("The document is nested too deeply.")) from None
    if faults:
        raise BadDocument(*faults)
    return document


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
