"""How a field gets its values, for all of its parents at once."""

import asyncio
import dataclasses
from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from graphql import (
    GraphQLField,
    GraphQLInputObjectType,
    GraphQLList,
    GraphQLResolveInfo,
    default_field_resolver,
    get_argument_values,
    get_named_type,
    get_nullable_type,
)
from graphql.execution.values import VariableValues
from graphql.pyutils import is_awaitable
from strawberry import Info
from strawberry.schema.schema_converter import GraphQLCoreConverter
from strawberry.types.base import StrawberryMaybe
from strawberry.types.field import StrawberryField

from schema.fields import Bulk, Selected, bulk_of
from server.executor.variables import argument_reader

# A value for each parent. An exception in a value's place is that parent's error.
Values: TypeAlias = list[Any]
Resolve: TypeAlias = Callable[[Any, VariableValues, list[Any]], Values | Awaitable[Values]]
RawInfo: TypeAlias = GraphQLResolveInfo[Any]
Convert: TypeAlias = Callable[[Any], Any]

_ORIGIN = GraphQLCoreConverter.DEFINITION_BACKREF


class Resolving(NamedTuple):
    reads: tuple[str, ...] | None  # the parent's attributes that it needs; None if that is not known
    resolve: Resolve | None
    attribute: Any = None  # instead of `resolve`, the getter of a plain field


def resolving(definition: GraphQLField, info: RawInfo, children: Sequence[Selected]) -> Resolving:
    origin: StrawberryField | None = definition.extensions.get(_ORIGIN)
    if info.field_name == "__typename":
        return Resolving((), lambda context, variables, parents: [info.parent_type.name] * len(parents))
    if origin is not None and origin.is_basic_field:
        return Resolving((origin.python_name,), None, attrgetter(origin.python_name))
    if origin is None or origin.extensions or not _takes_plain_arguments(definition):
        return Resolving(None, _by_graphql_core(definition, info))
    bulk = bulk_of(origin) or Bulk(None)
    return Resolving(bulk.reads, _directly(definition, origin, info, bulk.plan and bulk.plan(children)))


def each(call: Callable[[Any], Any], parents: Iterable[Any]) -> Values:
    values = []
    for parent in parents:
        try:
            values.append(call(parent))
        except Exception as error:
            values.append(error)
    return values


async def awaited(values: list[Any]) -> list[Any]:
    """The list, with each awaitable replaced by its result or its exception."""
    places = [place for place, value in enumerate(values) if is_awaitable(value)]
    if len(places) == 1:  # needs no task
        values[places[0]] = await _outcome(values[places[0]])
    elif places:
        outcomes = await asyncio.gather(*(_outcome(values[place]) for place in places))
        for place, outcome in zip(places, outcomes, strict=True):
            values[place] = outcome
    return values


async def _outcome(pending: Awaitable[Any]) -> Any:
    try:
        return await pending
    except Exception as error:
        return error


def _one_by_one(call: Callable[[Any], Any], parents: list[Any]) -> Values | Awaitable[Values]:
    values = each(call, parents)
    return awaited(values) if any(map(is_awaitable, values)) else values


def _of_run(info: RawInfo, context: Any, variables: VariableValues) -> RawInfo:
    return info._replace(context=context, variable_values=variables)


def _by_graphql_core(definition: GraphQLField, info: RawInfo) -> Resolve:
    resolver = definition.resolve or default_field_resolver

    def resolve(context: Any, variables: VariableValues, parents: list[Any]) -> Values | Awaitable[Values]:
        arguments = get_argument_values(definition, info.field_nodes[0], variables)
        own = _of_run(info, context, variables)
        return _one_by_one(lambda parent: resolver(parent, own, **arguments), parents)

    return resolve


def _directly(
    definition: GraphQLField,
    origin: StrawberryField,
    info: RawInfo,
    in_bulk: Callable[..., Any] | None,
) -> Resolve:
    """Strawberry would convert the arguments again for each parent, and look up their types each time."""
    resolver: Any = origin.base_resolver
    function, takes_self = resolver.wrapped_func, bool(resolver.self_parameter)
    function = getattr(function, "__func__", function) if isinstance(function, staticmethod) else function
    parent_names = [each.name for each in (resolver.root_parameter, resolver.parent_parameter) if each]
    info_name = resolver.info_parameter and resolver.info_parameter.name
    converters, given = _converters(definition.args), argument_reader(definition, info.field_nodes[0])

    def resolve(context: Any, variables: VariableValues, parents: list[Any]) -> Any:
        arguments = _converted(converters, given(variables))
        if in_bulk:
            return in_bulk(context, parents, **arguments)
        if info_name:
            arguments[info_name] = Info(_raw_info=_of_run(info, context, variables), _field=origin)

        def call(parent: Any) -> Any:
            for name in parent_names:
                arguments[name] = parent
            return function(parent, **arguments) if takes_self else function(**arguments)

        return _one_by_one(call, parents)

    return resolve


def _takes_plain_arguments(definition: GraphQLField) -> bool:
    """Whether `_converter` makes of the arguments what Strawberry would."""
    pending: list[Any] = list(definition.args.values())
    seen = set()
    while pending:
        part = pending.pop()
        if isinstance(part.extensions[_ORIGIN].type, StrawberryMaybe):
            return False
        if isinstance(kind := get_named_type(part.type), GraphQLInputObjectType) and kind not in seen:
            if kind.extensions[_ORIGIN].from_input:
                return False
            seen.add(kind)
            pending += kind.fields.values()
    return True


def _converters(parts: dict[str, Any]) -> dict[str, tuple[str, Convert | None]]:
    return {
        name: (part.extensions[_ORIGIN].python_name, _converter(part.type)) for name, part in parts.items()
    }


def _converted(converters: dict[str, tuple[str, Convert | None]], given: dict[str, Any]) -> dict[str, Any]:
    values = {}
    for name, value in given.items():
        python_name, convert = converters[name]
        values[python_name] = value if convert is None or value is None else convert(value)
    return values


def _converter(kind: Any) -> Convert | None:
    kind = get_nullable_type(kind)
    if isinstance(kind, GraphQLList):
        item = _converter(kind.of_type)
        return (lambda values: [None if v is None else item(v) for v in values]) if item else list
    if isinstance(kind, GraphQLInputObjectType):
        return lambda given: _object_converter(kind)(given)  # late, because an input may hold itself
    return None


@cache
def _object_converter(kind: GraphQLInputObjectType) -> Convert:
    origin, converters = kind.extensions[_ORIGIN], _converters(kind.fields)
    nulls = {
        field.python_name: None
        for field in origin.fields
        if field.default_value is dataclasses.MISSING and field.default_factory is dataclasses.MISSING
    }
    return lambda given: origin.origin(**nulls | _converted(converters, given))
