"""Running a plan a level at a time, each field for all of its parents at once.

An error stays in the data, in the place of its value, until the end. Only then, and only if there is one,
are paths worked out and nulls passed upwards.
"""

import asyncio
from functools import partial
from itertools import chain, islice, repeat
from operator import attrgetter
from types import NoneType
from typing import Any

from graphql import (
    ExecutionResult,
    GraphQLError,
    GraphQLList,
    GraphQLNonNull,
    GraphQLObjectType,
    Undefined,
    located_error,
)
from graphql.execution.values import VariableValues
from graphql.pyutils import is_iterable

from server.executor import few, leaves
from server.executor.plans import Field
from server.executor.resolving import Values, awaited, each

Json = dict[str, Any]

_OBJECTS_A_TURN = 1000  # then other requests get the event loop
_key = attrgetter("key")
_NULLS = (NoneType, type(Undefined))
_NONE = {NoneType}


class Execution:
    def __init__(self, context: Any, variables: VariableValues) -> None:
        self._context, self._variables = context, variables
        # The next level's fields, each with its parents and the objects that lack its value.
        self._waiting: dict[Field, tuple[list[Any], list[Json]]] = {}
        self._failed: set[Field] = set()  # those with an error, or with a null that may not be
        self._errors: list[GraphQLError] = []

    async def result(self, plan: list[Field], in_turn: bool) -> ExecutionResult:
        data: Json = {}
        for fields in [[field] for field in plan] if in_turn else [plan]:
            [part] = await self._objects(fields, [None])
            while self._waiting:
                await self._next_level()
            if self._failed:
                self._spread(fields)
            try:
                data |= self._settled_object(fields, part, ())
            except GraphQLError as error:
                return ExecutionResult(None, [*self._errors, error])
        return ExecutionResult(data, self._errors or None)

    async def _next_level(self) -> None:
        level, self._waiting = self._waiting, {}

        def start(field: Any) -> Any:
            return field.resolving.resolve(self._context, self._variables, level[field][0])

        outcomes = await awaited(each(start, level))
        for (field, (_, objects)), outcome in zip(level.items(), outcomes, strict=True):
            values = [outcome] * len(objects) if isinstance(outcome, Exception) else outcome
            key = field.key
            for target, value in zip(objects, await self._of_field(field, values), strict=True):
                target[key] = value

    async def _objects(self, fields: list[Field], parents: list[Any]) -> list[Json]:
        if len(parents) > _OBJECTS_A_TURN:
            objects = []
            for start in range(0, len(parents), _OBJECTS_A_TURN):
                objects += await self._objects(fields, parents[start : start + _OBJECTS_A_TURN])
                await asyncio.sleep(0)
            return objects
        # Copying a dict and filling it is faster than growing one.
        objects = list(map(dict.copy, repeat(dict.fromkeys(map(_key, fields)), len(parents))))
        for field in fields:
            if (attribute := field.resolving.attribute) is None:
                all_parents, all_objects = self._waiting.setdefault(field, ([], []))
                all_parents += parents
                all_objects += objects
                continue
            try:
                values = list(map(attribute, parents))
            except Exception:
                values = each(attribute, parents)
            if not field.unchanged.issuperset(map(type, values)):
                values = await self._of_field(field, values)
            key = field.key
            for target, value in zip(objects, values):  # noqa: B905
                target[key] = value
        return objects

    async def _of_field(self, field: Field, values: Values) -> Values:
        if field.complete_few and len(values) <= few.MOST:
            try:
                return list(map(field.complete_few, values))
            except Exception:
                pass
        return await self._completed(field, field.kind, values)

    async def _completed(self, field: Field, kind: Any, values: Values) -> Values:
        if is_required := type(kind) is GraphQLNonNull:
            kind = kind.of_type
        classes = set(map(type, values))
        if classes <= _NONE and not is_required:
            return values
        if (quick := leaves.all_at_once(kind, classes, values)) is not None:
            return quick
        if any(map(issubclass, classes, repeat(few.ABSENT))):
            if is_required or any(map(issubclass, classes, repeat(Exception))):
                self._failed.add(field)
            present = [value for value in values if not isinstance(value, few.ABSENT)]
            done = iter(await self._completed(field, kind, present) if present else ())
            return [
                None if isinstance(v, _NULLS) else v if isinstance(v, Exception) else next(done)
                for v in values
            ]
        if isinstance(kind, GraphQLObjectType):
            return await self._objects(field.children, values)
        if isinstance(kind, GraphQLList):
            if classes != {list}:
                return await self._completed(field, kind, each(lambda v: _as_list(field, v), values))
            given = list(chain.from_iterable(values))
            if (items := await self._completed(field, kind.of_type, given)) is given:
                return values
            rest = iter(items)
            return [items] if len(values) == 1 else [list(islice(rest, len(value))) for value in values]
        values = each(partial(leaves.one, kind), values)
        if any(map(isinstance, values, repeat(Exception))):
            self._failed.add(field)
        return values

    def _spread(self, fields: list[Field]) -> bool:
        """Count as failed each field that has a failure below it, and tell if any of these has."""
        self._failed.update([field for field in fields if self._spread(field.children)])
        return not self._failed.isdisjoint(fields)

    def _settled_object(self, fields: list[Field], found: Json, path: tuple[str | int, ...]) -> Json:
        for field in filter(self._failed.__contains__, fields):
            found[field.key] = self._settled(field, field.kind, found[field.key], (*path, field.key))
        return found

    def _settled(self, field: Field, kind: Any, value: Any, path: tuple[str | int, ...]) -> Any:
        """The value without errors in it. Raises the error that leaves null where null may not be."""
        if is_required := type(kind) is GraphQLNonNull:
            kind = kind.of_type
        if value is None and is_required:
            value = TypeError(f"Cannot return null for non-nullable field {field.parent}.{field.name}.")
        try:
            if isinstance(value, Exception):
                raise located_error(value, field.nodes, list(path))
            if value is not None and isinstance(kind, GraphQLList):
                return [self._settled(field, kind.of_type, v, (*path, at)) for at, v in enumerate(value)]
            if value is not None and isinstance(kind, GraphQLObjectType):
                return self._settled_object(field.children, value, path)
        except GraphQLError as error:
            if is_required:
                raise
            self._errors.append(error)
            return None
        return value


def _as_list(field: Field, value: Any) -> list[Any]:
    if not is_iterable(value):
        raise GraphQLError(
            f"Expected Iterable, but did not find one for field '{field.parent}.{field.name}'."
        )
    return list(value)
