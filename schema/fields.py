"""Ways to declare a field.

The object behind a type is a database row, not an instance of its class: a plain field is the row's
column of the same name, and a link hands some columns to a function of `resolvers`.
"""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from operator import attrgetter
from typing import Annotated, Any, NamedTuple, Protocol, TypeAlias

import strawberry
from strawberry.types.field import StrawberryField

from resolvers.context import Context
from resolvers.reading import Columns, Filter, Load, RelationLoad

Info: TypeAlias = strawberry.Info[Context, None]


class Selected(Protocol):
    """A field that an operation asks for."""

    @property
    def name(self) -> str: ...
    @property
    def reads(self) -> tuple[str, ...] | None: ...
    @property
    def children(self) -> Sequence["Selected"]: ...


class Bulk(NamedTuple):
    """What the executor may know of a field that has a resolver. It does without, only more slowly."""

    reads: tuple[str, ...] | None  # the parent's columns that it needs; None for any
    # Given the field's selection, a function of (context, parents, **arguments) with a value for each parent.
    plan: Callable[[Sequence[Selected]], Callable[..., Any]] | None = None

    @classmethod
    def keyed_by(cls, columns: tuple[str, ...], plan: Any) -> "Bulk":
        return cls(tuple(column.partition(".")[0] for column in columns) or None, plan)

    def field(self, resolver: Callable[..., Any], description: str) -> Any:
        return strawberry.field(resolver=resolver, description=description, metadata={Bulk: self})


def bulk_of(field: StrawberryField) -> Bulk | None:
    bulk: Bulk | None = field.metadata.get(Bulk) if field.metadata else None
    return bulk


def columns_of(selection: Iterable[Selected]) -> Columns:
    """The columns that these fields read of their parent."""
    reads = [field.reads for field in selection]
    return None if None in reads else frozenset(name for names in reads for name in names or ())


def plain(description: str, **options: Any) -> Any:
    return strawberry.field(description=description, **options)


def optional(description: str, **options: Any) -> Any:
    """An input field for which null is the same as leaving it out."""
    return strawberry.field(description=description, default=None, **options)


def changeable(description: str, **options: Any) -> Any:
    """An input field that stays as it is when left out, and is cleared by null."""
    return strawberry.field(description=description, default=strawberry.UNSET, **options)


def computed(
    description: str, *, reads: tuple[str, ...] | None = None
) -> Callable[[Callable[..., Any]], Any]:
    """Decorates a method that is a field's resolver. Unless it names what it `reads`, whole rows are fetched."""
    return lambda resolver: Bulk(reads).field(resolver, description)


def about(description: str) -> Any:
    """Describes an argument: `Annotated[int, about("...")]`."""
    return strawberry.argument(description=description)


def key_from(columns: tuple[str, ...]) -> Callable[[Any], Any]:
    """The key in a parent's columns; with no column named, the parent itself."""
    return attrgetter(*columns) if columns else lambda parent: parent


def link(load: Load, *columns: str, description: str) -> Any:
    key_of = key_from(columns)

    async def resolve(root: Any, info: Info) -> Any:
        return await load(info.context, key_of(root))

    return Bulk.keyed_by(columns, _in_bulk(load, lambda parents: list(map(key_of, parents)))).field(
        resolve, description
    )


def lookup(load: Load, argument: str, kind: Any, meaning: str, *, description: str) -> Any:
    """A root field that finds one thing by one argument."""

    async def resolve(info: Info, key: Any) -> Any:
        return await load(info.context, key)

    resolve.__annotations__["key"] = Annotated[kind, strawberry.argument(name=argument, description=meaning)]
    return Bulk((), _in_bulk(load, lambda parents, key: [key] * len(parents))).field(resolve, description)


def _in_bulk(load: Load, keys_of: Callable[..., list[Any]]) -> Any:
    if not isinstance(load, RelationLoad):
        return None  # it may read any column of what it loads

    def plan(selection: Sequence[Selected]) -> Callable[..., Any]:
        columns = columns_of(selection) if selection else None
        return lambda context, parents, **given: load.many(context, keys_of(parents, **given), columns)

    return plan


def as_filter(given: Any) -> Filter:
    """The fields of an input object that are not null, in a form that can be hashed."""
    if given is None:
        return ()
    return tuple((name, _frozen(value)) for name, value in vars(given).items() if value is not None)


def given_fields(given: Any) -> dict[str, Any]:
    """The fields of an input object that were not left out."""
    fields = {name: value for name, value in vars(given).items() if value is not strawberry.UNSET}
    return {name: value.value if isinstance(value, Enum) else value for name, value in fields.items()}


def _frozen(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_frozen, value))
    if isinstance(value, Enum):
        return value.value
    return as_filter(value) if dataclasses.is_dataclass(value) else value
