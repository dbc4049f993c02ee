"""How much one operation may ask for. All but the time is checked before any SQL runs."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    GraphQLField,
    GraphQLSchema,
    InlineFragmentNode,
    OperationDefinitionNode,
    SelectionSetNode,
    get_named_type,
    get_nullable_type,
    is_list_type,
    value_from_ast_untyped,
)
from graphql.utilities.coerce_input_value import coerce_default_value

from resolvers.paging import DEFAULT_PAGE, LARGEST_PAGE

MOST_TOKENS = 10_000
MOST_DEPTH = 20
MOST_ALIASES = 500
MOST_FIELDS = 5_000
MOST_COST = 5_000_000
STATEMENT_SECONDS = 30.0

PAGE_SIZE = "first"
_UNPAGED_LENGTH = 10  # what a list that takes no `first` is reckoned to hold


class _Shape(NamedTuple):
    depth: int = 0
    aliases: int = 0
    fields: int = 0


def check_shape(document: DocumentNode) -> int:
    """Refuse a valid document that is too deep or too wide, or give its number of fields.

    A fragment counts wherever it is spread.
    """
    fragments = {d.name.value: d for d in document.definitions if isinstance(d, FragmentDefinitionNode)}

    @cache  # or fragments that each spread the next twice would take exponential time
    def of_fragment(name: str) -> _Shape:
        return of(fragments[name].selection_set)

    def of(selections: SelectionSetNode | None) -> _Shape:
        parts = [_Shape()]
        for node in selections.selections if selections else ():
            if isinstance(node, FieldNode):
                below = of(node.selection_set)
                parts.append(_Shape(below.depth + 1, below.aliases + bool(node.alias), below.fields + 1))
            elif isinstance(node, InlineFragmentNode):
                parts.append(of(node.selection_set))
            elif isinstance(node, FragmentSpreadNode):
                parts.append(of_fragment(node.name.value))
        depths, aliases, fields = zip(*parts, strict=True)
        return _Shape(max(depths), sum(aliases), sum(fields))

    all_fields = 0
    for operation in document.definitions:
        if isinstance(operation, OperationDefinitionNode):
            shape = of(operation.selection_set)
            all_fields += shape.fields
            for name, found, most in (
                ("depth", shape.depth, MOST_DEPTH),
                ("number of aliases", shape.aliases, MOST_ALIASES),
                ("number of fields", shape.fields, MOST_FIELDS),
            ):
                if found > most:
                    raise GraphQLError(
                        f"The operation's {name} is {found:,}; the limit is {most:,}.", operation
                    )
    return all_fields


def cost(
    schema: GraphQLSchema,
    operation: OperationDefinitionNode,
    fragments: Mapping[str, FragmentDefinitionNode],
    variables: dict[str, Any],
) -> int:
    """How many fields the reply would hold if every page were full. `check_shape` bounds the walk."""

    def of(selections: SelectionSetNode | None, parent: Any, page: int | None) -> int:
        total = 0
        for node in selections.selections if selections else ():
            if isinstance(node, FieldNode):
                total += of_field(node, schema.get_field(parent, node.name.value), page)
            elif isinstance(node, FragmentSpreadNode | InlineFragmentNode):
                part = fragments[node.name.value] if isinstance(node, FragmentSpreadNode) else node
                on = schema.get_type(part.type_condition.name.value) if part.type_condition else parent
                total += of(part.selection_set, on, page)
        return total

    def of_field(node: FieldNode, field: GraphQLField | None, page: int | None) -> int:
        if field is None or node.selection_set is None:
            return 1
        size, kind = _page_size(node, field, variables), get_named_type(field.type)
        if not is_list_type(get_nullable_type(field.type)):
            return 1 + of(node.selection_set, kind, size)  # a connection's size is that of its lists
        length = next(each for each in (size, page, _UNPAGED_LENGTH) if each is not None)
        return 1 + length * of(node.selection_set, kind, None)

    root = schema.get_root_type(operation.operation)
    return of(operation.selection_set, root, None) if root else 0


def cost_refusal(found: int) -> GraphQLError | None:
    if found <= MOST_COST:
        return None
    return GraphQLError(
        f"The operation's cost is {found:,}; the limit is {MOST_COST:,}. The cost is the number of fields "
        f"in the reply if every page is full, so give a smaller `{PAGE_SIZE}`."
    )


def _page_size(node: FieldNode, field: GraphQLField, variables: dict[str, Any]) -> int | None:
    if PAGE_SIZE not in field.args:
        return None
    given = (
        value_from_ast_untyped(a.value, variables) for a in node.arguments or () if a.name.value == PAGE_SIZE
    )
    sizes = (*given, coerce_default_value(field.args[PAGE_SIZE]), DEFAULT_PAGE)
    # A size out of range is its field's to refuse, and must not offset the rest.
    return min(max(next(size for size in sizes if isinstance(size, int)), 0), LARGEST_PAGE)
