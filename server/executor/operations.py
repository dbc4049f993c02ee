"""Starting an operation: its variables, its cost, and its plan or else graphql-core."""

import weakref
from collections.abc import Hashable
from inspect import isawaitable
from typing import Any

import graphql
from cachetools import LRUCache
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

MOST_PLANS = 4  # that are kept of one operation
_MOST_COSTS = 16


class Operation:
    """What is worked out once for an operation, however often it runs."""

    def __init__(self, schema: GraphQLSchema, document: DocumentNode, node: OperationDefinitionNode) -> None:
        self.schema, self.node = schema, node
        self.fragments = {
            each.name.value: each for each in document.definitions if isinstance(each, FragmentDefinitionNode)
        }
        self.variables = Variables(schema, node)
        self._switches, self._sizes = (_variables_for(name, document) for name in ("if", limits.PAGE_SIZE))
        self._plans: LRUCache[Hashable, list[Field] | None] = LRUCache(MOST_PLANS)
        self._costs: LRUCache[Hashable, int] = LRUCache(_MOST_COSTS)

    def cost(self, variables: VariableValues) -> int:
        if (key := _values_of(self._sizes, variables)) not in self._costs:
            self._costs[key] = limits.cost(self.schema, self.node, self.fragments, variables.coerced)
        return self._costs[key]

    def plan(self, variables: VariableValues) -> list[Field] | None:
        """None if the operation is left to graphql-core."""
        if (key := _values_of(self._switches, variables)) not in self._plans:
            try:
                self._plans[key] = Planner(self.schema, self.node, self.fragments, variables).plan()
            except (Unplannable, GraphQLError):
                self._plans[key] = None
        return self._plans[key]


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
        if limit_cost and (refusal := limits.cost_refusal(operation.cost(variables))):
            return ExecutionResult(None, [refusal])
        if (plan := operation.plan(variables)) is not None:
            in_turn = operation.node.operation is OperationType.MUTATION
            return await Execution(context, variables).result(plan, in_turn)
    outcome: Any = graphql.execute(schema, document, None, context, given, name)
    result: ExecutionResult = await outcome if isawaitable(outcome) else outcome
    return result


def _values_of(names: set[str], variables: VariableValues) -> Hashable:
    return tuple([repr(variables.coerced.get(name, ...)) for name in names])


def _variables_for(argument: str, document: DocumentNode) -> set[str]:
    found: set[str] = set()

    class Finder(Visitor):
        def enter_argument(self, node: ArgumentNode, *_: Any) -> None:
            if node.name.value == argument and isinstance(node.value, VariableNode):
                found.add(node.value.name.value)

    visit(document, Finder())
    return found
