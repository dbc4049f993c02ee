"""Scheduling, signing and enacting changes."""

from datetime import datetime
from typing import Annotated, Any

import strawberry

from resolvers.changes import scheduling
from resolvers.changes.editing import Editor
from resolvers.changes.requirements import REQUIREMENTS
from resolvers.errors import invalid
from schema.accounts.mutations import PermissionInput
from schema.changes.scheduled import ChangeType, RequiredSignoff, ScheduledChange
from schema.errors import Payload
from schema.fields import Info, about, changeable, computed, given_fields, optional, plain
from schema.rules.mutations import RuleInput, ShutoffInput
from schema.scalars import JSON, BigInt
from schema.versioned import DataVersion, DryRun, RevisionId, edited, result

ChangeId = Annotated[strawberry.ID, about("The scheduled change's number.")]


@strawberry.input(description="A required signoff.")
class RequiredSignoffInput:
    product: str = plain("The product.")
    channel: str | None = optional("The channel whose rules and releases to guard; null guards permissions.")
    role: str = plain("Who must sign.")
    signoffs_required: int | None = changeable(
        "How many of them: at least 1, and no more than hold the role."
    )


@strawberry.input(description="The rule that a change is of, and the fields to set.")
class ScheduledRuleInput(RuleInput):
    id: strawberry.ID | None = changeable("The rule's number or alias; none for an insert.")


@strawberry.input(description="The release that a change is of, and the fields to set.")
class ScheduledReleaseInput:
    name: str | None = changeable("The release's name.")
    product: str | None = changeable("Its product.")
    blob: JSON | None = changeable("Its whole blob.")
    read_only: bool | None = changeable("Whether it is to be locked.")


@strawberry.input(
    description="A scheduled change: one object, and either a time or all three telemetry fields. Fields of the "
    "object that are left out keep their values."
)
class ScheduledChangeInput:
    base_data_version: int | None = changeable(
        "The object's `dataVersion` as you read it; none for an insert."
    )
    when: datetime | None = changeable("The time from which it is due, not in the past.")
    as_soon_as_signed: bool | None = changeable("True sets `when` to now.")
    telemetry_product: str | None = changeable(
        "For a rule only: it is due once this product has enough users."
    )
    telemetry_channel: str | None = changeable("The channel whose users count.")
    telemetry_uptake: BigInt | None = changeable("How many active daily users are enough.")
    rule: ScheduledRuleInput | None = optional("A rule.")
    release: ScheduledReleaseInput | None = optional("A release.")
    permission: PermissionInput | None = optional("A permission.")
    required_signoff: RequiredSignoffInput | None = optional("A required signoff.")
    shutoff: ShutoffInput | None = optional("A shutoff.")

    def own_fields(self) -> dict[str, Any]:
        return {name: value for name, value in given_fields(self).items() if name not in scheduling.KINDS}

    def objects(self) -> dict[str, Any]:
        given = {kind: value for kind in scheduling.KINDS if (value := getattr(self, kind))}
        return {
            kind: value.state() if kind == "permission" else given_fields(value)
            for kind, value in given.items()
        }


@strawberry.type(description="What came of a change of a scheduled change.")
class ScheduledChangePayload(Payload):
    result: ScheduledChange | None = result("scheduledChange")


@strawberry.type(description="What came of `requiredSignoffCreate`.")
class RequiredSignoffPayload(Payload):
    result: RequiredSignoff | None = result("requiredSignoff")


@strawberry.type
class ChangeMutations:
    @computed(
        "Require signoffs. Only the first of a channel can be made so; schedule all other changes to them."
    )
    async def required_signoff_create(
        self,
        info: Info,
        input: Annotated[RequiredSignoffInput, about("What to require.")],
        dry_run: DryRun = False,
    ) -> RequiredSignoffPayload:
        return await edited(
            RequiredSignoffPayload,
            info,
            dry_run,
            lambda editor: editor.create(REQUIREMENTS, given_fields(input)),
        )

    @computed(
        "Schedule a change. It needs the permission that the change itself does. If you hold just one "
        "role, you sign it."
    )
    async def scheduled_change_create(
        self,
        info: Info,
        type: Annotated[ChangeType, about("What to do to the object.")],
        input: Annotated[ScheduledChangeInput, about("The object and the condition.")],
        dry_run: DryRun = False,
    ) -> ScheduledChangePayload:
        async def create(editor: Editor) -> Any:
            if len(objects := input.objects()) != 1:
                raise invalid(
                    "input", "Give exactly one of rule, release, permission, requiredSignoff and shutoff."
                )
            return await scheduling.create(editor, str(type.value), *objects.popitem(), input.own_fields())

        return await edited(ScheduledChangePayload, info, dry_run, create)

    @computed("Edit a pending change. You become its scheduler, and its signoffs are dropped.")
    async def scheduled_change_update(
        self,
        info: Info,
        id: ChangeId,
        data_version: DataVersion,
        changes: Annotated[ScheduledChangeInput, about("What to change. Null clears a field.")],
        dry_run: DryRun = False,
    ) -> ScheduledChangePayload:
        own, objects = changes.own_fields(), changes.objects()
        return await edited(
            ScheduledChangePayload,
            info,
            dry_run,
            lambda editor: scheduling.update(editor, id, data_version, own, objects),
        )

    @computed("Give a pending change its earlier values, as an edit.")
    async def scheduled_change_revert(
        self, info: Info, id: ChangeId, revision_id: RevisionId, dry_run: DryRun = False
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload, info, dry_run, lambda editor: scheduling.revert(editor, id, revision_id)
        )

    @computed("Call off a pending change.")
    async def scheduled_change_delete(
        self, info: Info, id: ChangeId, data_version: DataVersion, dry_run: DryRun = False
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload, info, dry_run, lambda editor: scheduling.delete(editor, id, data_version)
        )

    @computed("Let a change that a halt has held go ahead. It keeps its signoffs.")
    async def scheduled_change_release(
        self, info: Info, id: ChangeId, dry_run: DryRun = False
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload, info, dry_run, lambda editor: scheduling.release_hold(editor, id)
        )

    @computed("Enact a signed change now, whether or not it is due.")
    async def scheduled_change_enact(
        self, info: Info, id: ChangeId, dry_run: DryRun = False
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload, info, dry_run, lambda editor: scheduling.enact_now(editor, id)
        )

    @computed("Sign a pending change, in one of your roles.")
    async def signoff_create(
        self,
        info: Info,
        change_id: ChangeId,
        role: Annotated[str, about("The role.")],
        data_version: Annotated[
            int | None, about("Sign only if the change is still at this version.")
        ] = None,
        dry_run: DryRun = False,
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload,
            info,
            dry_run,
            lambda editor: scheduling.sign(editor, change_id, role, data_version),
        )

    @computed("Withdraw a signoff: your own or, as an admin or a holder of its role, someone else's.")
    async def signoff_delete(
        self,
        info: Info,
        change_id: ChangeId,
        username: Annotated[str | None, about("Whose; yours if left out.")] = None,
        dry_run: DryRun = False,
    ) -> ScheduledChangePayload:
        return await edited(
            ScheduledChangePayload,
            info,
            dry_run,
            lambda editor: scheduling.revoke_signoff(editor, change_id, username),
        )
