"""Running GraphQL operations. `/graphql` and the REST layer both come through here."""

from collections.abc import Mapping
from functools import lru_cache
from inspect import isawaitable
from typing import Any

from graphql import DocumentNode, ExecutionResult, GraphQLError, execute, parse, validate

from resolvers.context import Context
from resolvers.values import DEEPEST_NESTING, is_too_deep
from schema.root import SCHEMA
from server import errors
from server.errors import Json

GRAPH = SCHEMA._schema
MOST_TOKENS = 10_000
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
        document = parse(source, max_tokens=MOST_TOKENS)
        faults = validate(GRAPH, document)
    except GraphQLError as fault:
        raise BadDocument(fault) from None
    except RecursionError:
        raise BadDocument(GraphQLError("The document is nested too deeply.")) from None
    if faults:
        raise BadDocument(*faults)
    return document


async def run(
    document: DocumentNode, context: Context, variables: Mapping[str, Any], operation_name: str | None = None
) -> Json:
    """The operation's reply. It has no `data` key if the operation could not even begin."""
    if is_too_deep(variables):
        return BadDocument(GraphQLError(f"The variables nest more than {DEEPEST_NESTING} deep.")).reply
    outcome: Any = execute(
        GRAPH, document, context_value=context, variable_values=dict(variables), operation_name=operation_name
    )
    result: ExecutionResult = await outcome if isawaitable(outcome) else outcome
    if not result.errors:
        return {"data": result.data}
    if result.data is None and not any(error.path for error in result.errors):
        return {"errors": errors.bad_request(result.errors)}
    return {"data": result.data, "errors": errors.from_fields(result.errors)}
