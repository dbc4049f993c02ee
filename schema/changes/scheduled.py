"""Scheduled changes, their signoffs, and required signoffs."""

from datetime import datetime
from enum import Enum
from typing import Any

import strawberry

from resolvers.changes import reading
from schema import links
from schema.changes.values import HoldsValues, ObjectKind, RequiredSignoffValues
from schema.conditions import ALL_MUST_HOLD
from schema.connections import Connection, paged
from schema.errors import UserError
from schema.fields import computed, link, lookup, optional, plain
from schema.scalars import BigInt
from schema.versioned import pending_change, revisions


@strawberry.enum(description="What a scheduled change does to its object.")
class ChangeType(Enum):
    INSERT = strawberry.enum_value("insert", description="Makes it.")
    UPDATE = strawberry.enum_value("update", description="Changes it.")
    DELETE = strawberry.enum_value("delete", description="Deletes it.")


@strawberry.type(description="One person's consent to one version of a scheduled change.")
class Signoff:
    username: str = plain("Who signed.")
    role: str = plain("In which role. It counts while they hold that role.")


@strawberry.type(description="How many signoffs in one role a change needs.")
class SignoffNeed:
    role: str = plain("The role.")
    count_required: int = plain("How many it needs.", name="required")
    count_missing: int = plain("How many of those it still lacks.", name="missing")


@strawberry.type(
    description="A scheduled change as it was. Its object is shown as it is to be, or as before its deletion."
)
class ScheduledChangeValues(HoldsValues):
    id: strawberry.ID = plain("The change's number.")
    data_version: int = plain("The change's own version: 1 when made, and one more with each edit.")
    change_type: ChangeType = plain("What it does.", name="type")
    key: str | None = plain("Its object's key; null for a rule that is yet to be made.")
    base_data_version: int | None = plain("The version of the object that it applies to; null for an insert.")
    when: datetime | None = plain("It is due from this time on.")
    telemetry_product: str | None = plain("It is due once this product has enough users.")
    telemetry_channel: str | None = plain("The channel whose users count.")
    telemetry_uptake: BigInt | None = plain("How many active daily users are enough.")
    scheduled_by: str = plain(
        "Who made or last edited it. It is enacted in their name, with their permissions."
    )
    complete: bool = plain("Whether it has been enacted.")
    signoffs: list[Signoff] = link(
        reading.signoffs_of_version,
        "id",
        "data_version",
        description="Who has signed. An edit drops them all.",
    )


@strawberry.type(
    description="A change that the server enacts once it is due and signed. Its object is shown as it is to be, or "
    "as before its deletion."
)
class ScheduledChange(ScheduledChangeValues):
    is_guard: bool = plain("Whether it is the `RolloutGuard` of the same number, whose condition is health.")
    is_held: bool = plain("Whether a halt of its rule holds it until `scheduledChangeRelease`.")
    required_signoffs: list[SignoffNeed] = link(
        reading.signoff_needs, description="The signoffs that it needs, by role; none once it is enacted."
    )
    revisions: Connection[links.Revision] = revisions("scheduled_change", "id")

    @computed("Why it could not be enacted when last tried. It is tried every second while it is due.")
    @staticmethod
    def failure(root: Any) -> UserError | None:
        problem = reading.failure_of(root)
        return UserError.from_problem(problem) if problem else None


@strawberry.type(description="A demand that some changes be scheduled and signed. It guards itself too.")
class RequiredSignoff(RequiredSignoffValues):
    data_version: int = plain("1 when made, and one more with each change.")
    pending_change: ScheduledChange | None = pending_change("required_signoff", "product", "channel", "role")
    revisions: Connection[links.Revision] = revisions("required_signoff", "product", "channel", "role")


@strawberry.input(description=f"Which scheduled changes. {ALL_MUST_HOLD}")
class ScheduledChangeFilter:
    kinds: list[ObjectKind] | None = optional("Kinds of object.")
    keys: list[str] | None = optional("Objects' keys.")
    complete: bool | None = optional("Is enacted, or is pending.")
    scheduled_by: list[str] | None = optional("Logins, in any letter case.")


@strawberry.input(description=f"Which required signoffs. {ALL_MUST_HOLD}")
class RequiredSignoffFilter:
    product: str | None = optional("The product is exactly this.")
    channel: str | None = optional("The channel is exactly this.")
    role: str | None = optional("The role is exactly this.")
    guards_permissions: bool | None = optional("Guards permissions, or guards a channel.")


@strawberry.type
class ChangeQueries:
    scheduled_change: ScheduledChange | None = lookup(
        reading.by_id,
        "id",
        strawberry.ID,
        "Its number.",
        description="One scheduled change. Needs signing in.",
    )
    scheduled_changes: Connection[ScheduledChange] = paged(
        reading.find,
        filter=ScheduledChangeFilter,
        description="Scheduled changes, oldest first. Needs signing in.",
    )
    required_signoffs: Connection[RequiredSignoff] = paged(
        reading.find_requirements,
        filter=RequiredSignoffFilter,
        description="Required signoffs, oldest first. Needs signing in.",
    )
