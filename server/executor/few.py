"""Completing a few plain values directly. For so few, going a field at a time costs more than it saves."""

from collections.abc import Callable, Sequence
from types import NoneType
from typing import TYPE_CHECKING, Any, TypeAlias

from graphql import GraphQLList, GraphQLNonNull, GraphQLObjectType, Undefined

from server.executor import leaves

if TYPE_CHECKING:
    from server.executor.plans import Field

Complete: TypeAlias = Callable[[Any], Any]

MOST = 12
ABSENT = (NoneType, type(Undefined), Exception)


class NotPlain(Exception):
    pass


def completer(kind: Any, children: Sequence["Field"]) -> Complete | None:
    """None if a resolver lies below. It raises at a long list or any fault, which are left to `Execution`."""
    if not all(child.resolving.attribute and child.complete_few for child in children):
        return None
    return _completer(kind, children)


def _completer(kind: Any, children: Sequence["Field"]) -> Complete:
    is_required = isinstance(kind, GraphQLNonNull)
    kind = kind.of_type if is_required else kind
    if isinstance(kind, GraphQLList):
        return _of_list(_completer(kind.of_type, children), is_required)
    if isinstance(kind, GraphQLObjectType):
        return _of_object(children, is_required)
    return lambda value: _null(value, is_required) if isinstance(value, ABSENT) else leaves.one(kind, value)


def _of_list(item: Complete, is_required: bool) -> Complete:
    def complete(value: Any) -> Any:
        if type(value) is list and len(value) <= MOST:
            return list(map(item, value))
        return _null(value, is_required)

    return complete


def _of_object(children: Sequence["Field"], is_required: bool) -> Complete:
    parts: list[Any] = [(c.key, c.resolving.attribute, c.unchanged, c.complete_few) for c in children]

    def complete(value: Any) -> Any:
        if isinstance(value, ABSENT):
            return _null(value, is_required)
        found = {}
        for key, attribute, unchanged, complete_part in parts:
            part = attribute(value)
            found[key] = part if type(part) in unchanged else complete_part(part)
        return found

    return complete


def _null(value: Any, is_required: bool) -> Any:
    if value is not None or is_required:
        raise NotPlain
    return None
