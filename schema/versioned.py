"""What the types and mutations of all versioned objects share."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Annotated, Any

import strawberry

from resolvers.changes import editing, history
from schema import links
from schema.attempts import P, attempted
from schema.connections import paged
from schema.fields import Info, about, link

if TYPE_CHECKING:
    from schema.guards import RolloutGuard
else:
    RolloutGuard = Annotated["RolloutGuard", strawberry.lazy("schema.guards")]

__all__ = [
    "DataVersion",
    "DryRun",
    "RevisionId",
    "RolloutGuard",
    "edited",
    "pending_change",
    "result",
    "revisions",
]

DataVersion = Annotated[int, about("The object's `dataVersion` as you read it.")]
DryRun = Annotated[bool, about("Only check, and change nothing.")]
RevisionId = Annotated[strawberry.ID, about("The revision to go back to.")]


def revisions(kind: str, *key: str) -> Any:
    return paged(
        history.revisions_of(kind),
        *key,
        filter=links.RevisionFilter,
        description="Its history, newest first.",
    )


def pending_change(kind: str, *key: str) -> Any:
    return link(
        history.pending_change_of(kind), *key, description="The change that is scheduled for it, if any."
    )


def result(name: str) -> Any:
    """The field of a payload that holds what `edited` did."""
    return strawberry.field(
        name=name, default=None, description="As written; null if refused, deleted or a dry run."
    )


async def edited(
    payload: Callable[..., P], info: Info, dry_run: bool, work: Callable[[editing.Editor], Awaitable[Any]]
) -> P:
    return await attempted(payload, editing.edit(info.context, work, dry_run=dry_run))
