"""Scalars and enums as a reply holds them."""

from datetime import datetime
from types import NoneType
from typing import Any

import orjson
from graphql import (
    GRAPHQL_MAX_INT,
    GRAPHQL_MIN_INT,
    GraphQLBoolean,
    GraphQLID,
    GraphQLInt,
    GraphQLNonNull,
    GraphQLString,
)
from graphql.execution.executor import Executor

one = Executor.complete_leaf_value


def unchanged(kind: Any) -> frozenset[type]:
    """The classes whose every value is right for this type as it is."""
    if not isinstance(kind, GraphQLNonNull):
        return unchanged(GraphQLNonNull(kind)) | {NoneType}
    own: dict[Any, list[type]] = {GraphQLString: [str], GraphQLID: [str], GraphQLBoolean: [bool]}
    return frozenset(own.get(kind.of_type, ()))


def all_at_once(kind: Any, classes: set[type], values: list[Any]) -> list[Any] | None:
    """What `one` gives for each value, if their class alone shows that none can fail."""
    if len(classes) != 1:
        return None if classes else values
    [held] = classes
    if held is str:
        return values if kind is GraphQLString or kind is GraphQLID else None
    if held is bool:
        return values if kind is GraphQLBoolean else None
    if held is int and kind is GraphQLID:
        return list(map(str, values))
    if held is int and kind is GraphQLInt:
        return values if min(values) >= GRAPHQL_MIN_INT and max(values) <= GRAPHQL_MAX_INT else None
    if held is datetime and getattr(kind, "coerce_output_value", None) is datetime.isoformat:
        texts: list[str] = orjson.loads(orjson.dumps(values))  # several times faster than `isoformat`
        return texts
    return None
