"""Rollout guards."""

from datetime import datetime
from enum import Enum
from types import SimpleNamespace
from typing import Annotated, Any

import strawberry

from resolvers.changes import history, reading
from resolvers.guards import halting, managing
from resolvers.rules import reading as rules
from schema import links
from schema.errors import Payload, UserError
from schema.fields import Info, about, computed, link, lookup, optional, plain
from schema.rules.mutations import RuleId, RulePayload
from schema.scalars import BigInt
from schema.versioned import DryRun, edited, result


@strawberry.enum(description="Where a guard stands.")
class RolloutGuardState(Enum):
    PENDING_SIGNOFF = strawberry.enum_value(
        "PENDING_SIGNOFF", description="It lacks signoffs, and cannot act."
    )
    WATCHING = strawberry.enum_value("WATCHING", description="It looks at the evidence every two seconds.")
    TRIPPED = strawberry.enum_value("TRIPPED", description="It has halted the rollout.")
    CANCELLED = strawberry.enum_value("CANCELLED", description="It was called off, or its rule deleted.")


@strawberry.type(
    description="What a guard saw when it tripped, over the days that had user counts for both releases."
)
class GuardEvidence:
    tripped: datetime = plain("When.")
    release_name: str = plain("The release that was halted.")
    baseline_name: str = plain("The release that it was compared with.")
    days_compared: int = plain("How many such days there were.")
    crashes: int = plain("The release's crashes.")
    user_days: BigInt = plain("The sum of its daily users.")
    baseline_crashes: int = plain("The baseline's crashes.")
    baseline_user_days: BigInt = plain("The sum of its daily users.")
    crash_ratio: float | None = plain("The ratio of their crash rates; null if the baseline had no crash.")
    crash_ratio_low: float = plain("What the ratio was shown to be at least.")


@strawberry.type(
    description="A standing order to halt a rule's rollout if its release is shown to crash too often."
)
class RolloutGuard:
    id: strawberry.ID = plain("Its number, which is also that of its scheduled change.")
    baseline: str | None = plain("The release to compare with; null for whatever is the rule's fallback.")
    max_crash_ratio: float = plain("The highest acceptable ratio of crashes for each user to the baseline's.")
    days: int = plain("How many days it looks back over, today included.")
    state: RolloutGuardState = link(managing.state, description="Where it stands.")
    rule: links.Rule | None = link(
        rules.by_id_or_alias, "key", description="Its rule; null once that is deleted."
    )
    change: links.ScheduledChange | None = link(
        lambda context, id_: reading.by_id(context, str(id_)),
        "id",
        description="It as a scheduled change, with its signoffs; null once cancelled.",
    )
    halt: links.Revision | None = link(
        lambda context, id_: history.by_id(context, str(id_)),
        "halt_revision_id",
        description="The rule's revision that it wrote.",
    )

    @computed("Why it tripped; null until it has.")
    @staticmethod
    def evidence(root: Any) -> GuardEvidence | None:
        seen: Any = root.evidence and SimpleNamespace(
            **root.evidence | {"tripped": datetime.fromisoformat(root.evidence["tripped"])}
        )
        return seen or None

    @computed("Why it could not compare the releases, or could not halt the rollout, when it last tried.")
    @staticmethod
    def failure(root: Any) -> UserError | None:
        problem = reading.failure_of(root)
        return UserError.from_problem(problem) if problem else None


@strawberry.input(description="What a guard watches for.")
class RolloutGuardInput:
    baseline: str | None = optional(
        "The name of the release to compare with; the rule's fallback if left out."
    )
    max_crash_ratio: float | None = plain(
        "The highest acceptable ratio of crash rates, from 1 up.", default=managing.DEFAULT_RATIO
    )
    days: int | None = plain(f"How many days to look back over, at most {managing.MOST_DAYS}.", default=7)


@strawberry.type(description="What came of a change of a guard.")
class RolloutGuardPayload(Payload):
    result: RolloutGuard | None = result("guard")


@strawberry.type
class GuardQueries:
    rollout_guard: RolloutGuard | None = lookup(
        managing.by_id, "id", strawberry.ID, "Its number.", description="One guard. Needs signing in."
    )


@strawberry.type
class GuardMutations:
    @computed(
        "Guard a rollout. It needs the permission and signoffs that setting the rule's rate to 0 would."
    )
    async def rollout_guard_create(
        self,
        info: Info,
        rule_id: RuleId,
        input: Annotated[RolloutGuardInput | None, about("What to watch for.")] = None,
        dry_run: DryRun = False,
    ) -> RolloutGuardPayload:
        given = input or RolloutGuardInput()
        return await edited(
            RolloutGuardPayload,
            info,
            dry_run,
            lambda editor: managing.create(
                editor, rule_id, given.baseline, given.max_crash_ratio, given.days
            ),
        )

    @computed("Call off a guard.")
    async def rollout_guard_cancel(
        self, info: Info, id: Annotated[strawberry.ID, about("Its number.")], dry_run: DryRun = False
    ) -> RolloutGuardPayload:
        return await edited(RolloutGuardPayload, info, dry_run, lambda editor: managing.cancel(editor, id))

    @computed(
        "Set a rule's rate to 0 and hold its pending ramp-up, as a guard would. If that needs signoffs, use a shutoff."
    )
    async def rollout_halt(self, info: Info, rule_id: RuleId, dry_run: DryRun = False) -> RulePayload:
        return await edited(RulePayload, info, dry_run, lambda editor: halting.halt_now(editor, rule_id))
