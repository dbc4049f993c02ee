"""The history of versioned objects."""

from datetime import datetime
from typing import Annotated

import strawberry
from strawberry.utils.str_converters import to_snake_case

from resolvers.changes import history
from resolvers.guards import managing
from schema import links
from schema.changes.scheduled import ScheduledChangeValues
from schema.changes.values import HoldsValues, ObjectKind, values_of
from schema.conditions import ALL_MUST_HOLD, TimeRange
from schema.connections import Connection, paged
from schema.fields import Info, about, computed, link, lookup, optional, plain
from schema.versioned import RolloutGuard

FieldName = Annotated[str, about("A field of the object, such as `backgroundRate` or `blob`.")]


@strawberry.type(description="One write of a versioned object, with the object as it then was.")
class Revision(HoldsValues):
    id: strawberry.ID = plain("The revision's number. Later ones have higher numbers.")
    key: str = plain("Which object. In a key of several parts, a part's own `%` and `/` are percent-encoded.")
    data_version: int = plain("The object's version after the write.")
    is_deletion: bool = plain("Whether the write deleted the object, which then has no values.")
    changed_by: str = plain("Who wrote it; `shipgraph` stands for the server and the command line.")
    changed: datetime = plain("When.")
    scheduled_change: ScheduledChangeValues | None = values_of("scheduled_change")
    guard: RolloutGuard | None = link(
        managing.of_halt, "id", description="The guard that wrote it, with its evidence."
    )
    previous: links.Revision | None = link(
        history.previous, "id", description="The object's revision before this."
    )

    @computed("One field's value as text, or as JSON if it is no text.")
    async def text(self, info: Info, field: FieldName) -> str | None:
        return await history.text(info.context, self, to_snake_case(field))

    @computed("A unified diff of one field's `text` against the previous revision's.")
    async def diff(self, info: Info, field: FieldName) -> str:
        return await history.diff(info.context, self, to_snake_case(field))


@strawberry.input(description=f"Which revisions. {ALL_MUST_HOLD}")
class RevisionFilter:
    kinds: list[ObjectKind] | None = optional("Kinds of object.")
    keys: list[str] | None = optional("Objects' keys.")
    changed_by: list[str] | None = optional("Logins, in any letter case.")
    changed: TimeRange | None = optional("When it was written.")
    is_deletion: bool | None = optional("Is, or is not, a deletion.")


@strawberry.type
class HistoryQueries:
    revision: Revision | None = lookup(
        history.by_id, "id", strawberry.ID, "Its number.", description="One revision. Needs signing in."
    )
    audit_log: Connection[Revision] = paged(
        history.find,
        filter=RevisionFilter,
        description="The revisions of all objects, newest first. Needs signing in.",
    )
