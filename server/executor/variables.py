"""An operation's variables. graphql-core looks up their types at each run, and walks each value twice."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

from graphql import (
    BooleanValueNode,
    EnumValueNode,
    FieldNode,
    GraphQLError,
    GraphQLField,
    GraphQLInputObjectType,
    GraphQLList,
    GraphQLNonNull,
    GraphQLSchema,
    GraphQLString,
    IntValueNode,
    OperationDefinitionNode,
    StringValueNode,
    Undefined,
    VariableNode,
    get_argument_values,
    get_variable_values,
)
from graphql.execution.get_variable_signature import get_variable_signature
from graphql.execution.values import VariableValues, VariableValueSource
from graphql.utilities.coerce_input_value import coerce_default_value

Coerce: TypeAlias = Callable[[Any], Any]

_MOST_ERRORS = 50
_CONSTANTS = (IntValueNode, StringValueNode, BooleanValueNode, EnumValueNode)


class Variables:
    """Coerces what is plainly right. All else, and so every error, is left to graphql-core."""

    def __init__(self, schema: GraphQLSchema, operation: OperationDefinitionNode) -> None:
        self._schema, self._definitions = schema, operation.variable_definitions or ()
        self._signatures: list[Any] = [get_variable_signature(schema, each) for each in self._definitions]
        self._coercers = [_coercer(each.type) for each in self._signatures]

    def coerced(self, given: dict[str, Any]) -> VariableValues | list[GraphQLError]:
        sources, values = {}, {}
        try:
            for signature, coerce in zip(self._signatures, self._coercers, strict=True):
                value = given.get(signature.name, Undefined)
                sources[signature.name] = VariableValueSource(signature, value)
                if value is not Undefined:
                    values[signature.name] = coerce(value)
                elif signature.default or isinstance(signature.type, GraphQLNonNull):
                    raise LookupError
        except Exception:
            return get_variable_values(self._schema, self._definitions, given, _MOST_ERRORS)
        return VariableValues(sources, values)


def argument_reader(field: GraphQLField, node: FieldNode) -> Callable[[VariableValues], dict[str, Any]]:
    """Gives a field's arguments: at once if each is a constant or a variable with a value, else by graphql-core."""
    written = {each.name.value: each.value for each in node.arguments or ()}
    named = {name: value.name.value for name, value in written.items() if isinstance(value, VariableNode)}
    if not all(isinstance(value, (VariableNode, *_CONSTANTS)) for value in written.values()):
        return partial(get_argument_values, field, node)
    others = GraphQLField(field.type, {name: each for name, each in field.args.items() if name not in named})
    constants = get_argument_values(others, node)

    def read(variables: VariableValues) -> dict[str, Any]:
        values = {name: variables.coerced.get(variable) for name, variable in named.items()}
        return get_argument_values(field, node, variables) if None in values.values() else constants | values

    return read


def _coercer(kind: Any) -> Coerce:
    is_required = isinstance(kind, GraphQLNonNull)
    kind = kind.of_type if is_required else kind
    item = _coercer(kind.of_type) if isinstance(kind, GraphQLList) else None
    is_object = isinstance(kind, GraphQLInputObjectType)

    def coerce(value: Any) -> Any:
        if (kind is GraphQLString and type(value) is str) or (value is None and not is_required):
            return value
        if value is None or (item and type(value) is not list):
            raise TypeError
        if item:
            return list(map(item, value))
        if (coerced := _object(kind, value) if is_object else kind.coerce_input_value(value)) is Undefined:
            raise TypeError
        return coerced

    return coerce


def _object(kind: GraphQLInputObjectType, given: Any) -> dict[str, Any]:
    if type(given) is not dict or kind.is_one_of or not given.keys() <= kind.fields.keys():
        raise TypeError
    coerced = {}
    for name, coerce, default, is_required in _fields(kind):
        if name in given:
            coerced[name] = coerce(given[name])
        elif default is not Undefined:
            coerced[name] = default
        elif is_required:
            raise LookupError
    return coerced


@cache
def _fields(kind: GraphQLInputObjectType) -> list[tuple[str, Coerce, Any, bool]]:
    return [
        (name, _coercer(field.type), coerce_default_value(field), isinstance(field.type, GraphQLNonNull))
        for name, field in kind.fields.items()
    ]
