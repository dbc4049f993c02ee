"""What the mutations of bugs, accounts and groups share."""

import dataclasses
from collections.abc import Awaitable, Callable
from typing import Annotated, Any, TypeVar

import strawberry

from resolvers.errors import Refused
from resolvers.reading import Load
from schema.errors import Payload, UserError
from schema.fields import Info, about, optional, plain

P = TypeVar("P", bound=Payload)

Ids = Annotated[list[strawberry.ID] | None, about("Which to change, by number.")]
Names = Annotated[list[str] | None, about("Which to change, by name in any letter case.")]


@strawberry.input(
    description="A change to a list. Adding what is there, or removing what is not, is no error."
)
class ListEdit:
    add: list[str] | None = optional("Items to add.")
    remove: list[str] | None = optional("Items to remove, even if they are also in `add`.")
    set: list[str] | None = optional("The whole new list. `add` and `remove` are then ignored.")


@strawberry.type(
    description="One field's change, as text: a boolean is `1` or `0`, and items are joined by commas."
)
class FieldChange:
    field: str = plain(
        "The field. Those of bugs and attachments have Bugzilla's names, such as `assigned_to`."
    )
    removed: str = plain("The old value, or the items that left a list; may be empty.")
    added: str = plain("The new value, or the items that joined a list; may be empty.")
    attachment_id: strawberry.ID | None = plain("The attachment, if the field is one of its.")


@strawberry.type
class Update:
    id: strawberry.ID = plain("The number of what was updated.")
    changes: list[FieldChange] = plain("The fields that really changed.")


@strawberry.type
class Outcome(Payload):
    result: strawberry.Private[Any] = None


def created(load: Load, description: str) -> Any:
    """The field of an `Outcome` whose result is an id."""

    async def resolve(root: Outcome, info: Info) -> Any:
        return None if root.result is None else await load(info.context, root.result)

    return strawberry.field(resolver=resolve, description=f"{description} Null if refused.")


def results(description: str) -> Any:
    """The field of an `Outcome` whose result is a list."""

    def resolve(root: Outcome) -> Any:
        return root.result or []

    return strawberry.field(resolver=resolve, description=f"{description} Empty if refused.")


async def attempted(payload: Callable[..., P], work: Awaitable[Any]) -> P:
    try:
        return payload(result=await work)
    except Refused as refusal:
        return payload(errors=UserError.list_from(refusal))


def as_given(value: Any) -> Any:
    """An input object as dicts and lists, without the fields that are null."""
    if dataclasses.is_dataclass(value):
        return {name: as_given(each) for name, each in vars(value).items() if each is not None}
    return list(map(as_given, value)) if isinstance(value, list) else value
