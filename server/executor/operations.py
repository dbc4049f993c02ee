"""Starting an operation: its variables, its cost, and its plan or else graphql-core."""

import weakref
from inspect import isawaitable
from typing import Any, NamedTuple

import graphql
from graphql import (
    ArgumentNode,
    DocumentNode,
    ExecutionResult,
    FragmentDefinitionNode,
    GraphQLError,
    GraphQLSchema,
    OperationDefinitionNode,
    OperationType,
    VariableNode,
    Visitor,
    get_operation_ast,
    visit,
)
from graphql.execution.values import VariableValues

from server.executor import limits
from server.executor.completing import Execution
from server.executor.plans import Field, Planner, Unplannable
from server.executor.variables import Variables

_MOST_VARIANTS = 16  # of one operation


class Variant(NamedTuple):
    cost: int
    plan: list[Field] | None


class Operation:
    """What is worked out once for an operation, however often it runs."""

    def __init__(self, schema: GraphQLSchema, document: DocumentNode, node: OperationDefinitionNode) -> None:
        self.schema, self.node = schema, node
        self.fragments = {
            each.name.value: each for each in document.definitions if isinstance(each, FragmentDefinitionNode)
        }
        self.variables = Variables(schema, node)
        self._shaping = list(_shaping_variables(document))
        self._variants: dict[tuple[str, ...], Variant] = {}

    def variant(self, variables: VariableValues) -> Variant:
        key = tuple([repr(variables.coerced.get(name, ...)) for name in self._shaping])
        if key not in self._variants:
            if len(self._variants) >= _MOST_VARIANTS:
                del self._variants[next(iter(self._variants))]
            cost = limits.cost(self.schema, self.node, self.fragments, variables.coerced)
            try:
                plan = Planner(self.schema, self.node, self.fragments, variables).plan()
            except (Unplannable, GraphQLError):
                plan = None
            self._variants[key] = Variant(cost, plan)
        return self._variants[key]


# By the document's id, because hashing a document walks all of it. An entry goes when its document does.
_operations: dict[int, dict[tuple[GraphQLSchema, str | None], Operation]] = {}


def operation_in(schema: GraphQLSchema, document: DocumentNode, name: str | None) -> Operation | None:
    if (known := _operations.get(id(document))) is None:
        known = _operations[id(document)] = {}
        weakref.finalize(document, _operations.pop, id(document))
    if (schema, name) not in known and (node := get_operation_ast(document, name)):
        known[schema, name] = Operation(schema, document, node)
    return known.get((schema, name))


async def execute(
    schema: GraphQLSchema,
    document: DocumentNode,
    context: Any,
    given: dict[str, Any],
    name: str | None = None,
    limit_cost: bool = False,
) -> ExecutionResult:
    """Like graphql-core's `execute`, for a document that is valid."""
    if operation := operation_in(schema, document, name):
        if operation.node.operation is OperationType.SUBSCRIPTION:
            return ExecutionResult(None, [GraphQLError("A subscription needs a WebSocket.", operation.node)])
        variables = operation.variables.coerced(given)
        if isinstance(variables, list):
            return ExecutionResult(None, variables)
        cost, plan = operation.variant(variables)
        if limit_cost and (refusal := limits.cost_refusal(cost)):
            return ExecutionResult(None, [refusal])
        if plan is not None:
            in_turn = operation.node.operation is OperationType.MUTATION
            return await Execution(context, variables).result(plan, in_turn)
    outcome: Any = graphql.execute(schema, document, None, context, given, name)
    result: ExecutionResult = await outcome if isawaitable(outcome) else outcome
    return result


def _shaping_variables(document: DocumentNode) -> set[str]:
    """The variables that decide which fields run, or how long a page is."""
    found: set[str] = set()

    class Finder(Visitor):
        def enter_argument(self, node: ArgumentNode, *_: Any) -> None:
            if node.name.value in ("if", limits.PAGE_SIZE) and isinstance(node.value, VariableNode):
                found.add(node.value.name.value)

    visit(document, Finder())
    return found
