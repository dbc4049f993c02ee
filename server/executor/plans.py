"""An operation as a tree of fields, with its fragments spread and its directives applied."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from graphql import (
    FieldNode,
    FragmentDefinitionNode,
    GraphQLObjectType,
    GraphQLResolveInfo,
    GraphQLSchema,
    OperationDefinitionNode,
    OperationType,
    get_named_type,
    is_leaf_type,
)
from graphql.execution.collect_fields import (
    FieldDetailsList,
    FragmentDetails,
    collect_fields,
    collect_subfields,
)
from graphql.execution.values import VariableValues
from graphql.pyutils import Path, is_awaitable

from server.executor import few, leaves
from server.executor.resolving import Resolving, resolving


class Unplannable(Exception):
    """The operation needs something that only graphql-core does."""


@dataclass(frozen=True, eq=False, slots=True)
class Field:
    key: str
    nodes: list[FieldNode]
    parent: GraphQLObjectType
    kind: Any
    children: "list[Field]"
    resolving: Resolving
    unchanged: frozenset[type]  # the classes of value that go into the reply as they are
    complete_few: few.Complete | None

    @property
    def name(self) -> str:
        return self.nodes[0].name.value

    @property
    def reads(self) -> tuple[str, ...] | None:
        return self.resolving.reads


class Planner:
    def __init__(
        self,
        schema: GraphQLSchema,
        operation: OperationDefinitionNode,
        fragments: Mapping[str, FragmentDefinitionNode],
        variables: VariableValues,
    ) -> None:
        self._schema, self._operation, self._variables = schema, operation, variables
        self._definitions = dict(fragments)
        self._fragments = {name: FragmentDetails(each) for name, each in fragments.items()}

    def plan(self) -> list[Field]:
        operation, root = self._operation, self._schema.get_root_type(self._operation.operation)
        if root is None or operation.operation is OperationType.SUBSCRIPTION or operation.directives:
            raise Unplannable
        found = collect_fields(self._schema, self._fragments, self._variables, root, operation)
        return [self._field(root, *each, None) for each in found.grouped_field_set.items()]

    def _field(
        self, parent: GraphQLObjectType, key: str, details: FieldDetailsList, above: Path | None
    ) -> Field:
        nodes = [each.node for each in details]
        name, path = nodes[0].name.value, Path(above, key, parent.name)
        if (definition := self._schema.get_field(parent, name)) is None:
            raise Unplannable
        kind, children = get_named_type(definition.type), []
        if isinstance(kind, GraphQLObjectType) and not kind.is_type_of:
            found = collect_subfields(
                self._schema, self._fragments, self._variables, self._operation, kind, details
            )
            children = [self._field(kind, *each, path) for each in found.grouped_field_set.items()]
        elif not is_leaf_type(kind):
            raise Unplannable
        # One info serves all of a list's items, so its path has no indexes. A run adds what is its own.
        unset: Any = None
        info = GraphQLResolveInfo(
            name, nodes, definition.type, parent, path, self._schema, self._definitions, None, self._operation,
            unset, unset, is_awaitable, None, unset,
        )  # fmt: skip
        how = resolving(definition, info, children)
        shortcuts = leaves.unchanged(definition.type), few.completer(definition.type, children)
        return Field(key, nodes, parent, definition.type, children, how, *shortcuts)
