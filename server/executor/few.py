"""Completing a few plain values directly. For so few, going a field at a time costs more than it saves."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from graphql import GraphQLList, GraphQLNonNull, GraphQLObjectType, Undefined

from server.executor import leaves

if TYPE_CHECKING:
    from server.executor.plans import Field

Complete: TypeAlias = Callable[[Any], Any]

MOST = 12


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
    item = _completer(kind.of_type, children) if isinstance(kind, GraphQLList) else None
    is_object = isinstance(kind, GraphQLObjectType)
    parts: list[Any] = [(c.key, c.resolving.attribute, c.unchanged, c.complete_few) for c in children]

    def complete(value: Any) -> Any:
        if value is None and not is_required:
            return None
        if value is None or value is Undefined or isinstance(value, Exception):
            raise NotPlain
        if is_object:
            found = {}
            for key, attribute, unchanged, complete_part in parts:
                part = attribute(value)
                found[key] = part if type(part) in unchanged else complete_part(part)
            return found
        if item is None:
            return leaves.one(kind, value)
        if type(value) is not list or len(value) > MOST:
            raise NotPlain
        return list(map(item, value))

    return complete
