"""How a version is doing."""

from datetime import date
from enum import Enum
from typing import Annotated, Any, cast

import strawberry

from resolvers import comparison, health
from schema import links
from schema.connections import Connection, paged
from schema.fields import Info, about, computed, key_from, link, plain
from schema.scalars import BigInt


@strawberry.type(description="A signature, ranked by its crashes in one version over a span of days.")
class TopCrasher:
    rank: int = plain("1 for the most frequent. Ties go by the signature's text.")
    count: int = plain("Its crashes.")
    share: float = plain("Its part of all the version's crashes in the span, from 0 to 1.")
    signature: links.Signature = plain("The signature.")
    is_new: bool = link(
        health.is_new, description="Whether no earlier version of the product has ever had it."
    )


@strawberry.type(description="A version's crashes, users and feedback on one UTC day.")
class HealthDay:
    day: date = plain("The day.")
    crash_count: int = plain("Crash reports that arrived.")
    users: BigInt | None = plain("Active users; null if they were not counted.")
    crashes_per_100_users: float | None = plain("Null, and never zero, if users were not counted.")
    happy_count: int = plain("Happy feedback.")
    sad_count: int = plain("Sad feedback.")


@strawberry.enum(description="How a version's crash rate stands beside a baseline's.")
class HealthVerdict(Enum):
    NO_USER_COUNTS = strawberry.enum_value("NO_USER_COUNTS", description="No day has user counts for both.")
    TOO_FEW_CRASHES = strawberry.enum_value(
        "TOO_FEW_CRASHES", description="Under 20 crashes, which show nothing."
    )
    WORSE = strawberry.enum_value("WORSE", description="It is shown to be higher.")
    BETTER = strawberry.enum_value("BETTER", description="It is shown to be lower.")
    UNCLEAR = strawberry.enum_value("UNCLEAR", description="No difference is shown.")


@strawberry.type(description="A signature that is new in a version, or more frequent than in the baseline.")
class SuspectSignature:
    signature: links.Signature = plain("The signature, with its bugs.")
    crashes: int = plain("The version's crashes with it.", name="count")
    baseline_crashes: int = plain("The baseline's.", name="baselineCount")
    is_new: bool = plain("Whether no earlier version has ever had it. If not, it is rising.")


@strawberry.type(
    description="A version beside a baseline. Rates are over the days that have user counts for both."
)
class HealthComparison:
    baseline: links.Health = plain("The baseline's health over the same span.")
    verdict: HealthVerdict = plain("What the crash rates show, or why they show nothing.")
    days_compared: int = plain("How many days have user counts for both.")
    crash_ratio: float | None = plain(
        "Its crashes for each user over the baseline's; null with too little data."
    )
    crash_ratio_low: float | None = plain(
        "The lower end of a 98% interval that stays valid however often you look."
    )
    crash_ratio_high: float | None = plain("The upper end; null if there is none yet.")
    happy_share_change: float | None = link(
        comparison.happy_share_change,
        description="Its share of happy feedback less the baseline's, from -1 to 1; null unless each has 10 responses.",
    )

    @computed("Those of its top 100 signatures that are new or rising, most frequent first.")
    @staticmethod
    async def suspects(
        root: Any,
        info: Info,
        first: Annotated[int | None, about("How many to give.")] = health.DEFAULT_TOP_CRASHERS,
        without_bug: Annotated[bool, about("Only those for which you can see no bug.")] = False,
    ) -> list[SuspectSignature]:
        found: list[Any] = await comparison.suspects(info.context, root, first, without_bug)
        return found


@strawberry.type(description="A version's crashes and feedback over a span of whole UTC days.")
class Health:
    version_name: str = plain("The version.")
    since: date = plain("The first day.")
    until: date = plain("The last day.")
    crash_count: int = link(health.crash_count, description="Crash reports that arrived in the span.")
    user_days: BigInt | None = link(
        health.user_days, description="The sum of each day's active users; null if no day has a count."
    )
    crashes_per_100_users: float | None = link(
        health.crashes_per_100_users,
        description="Reports a day for each 100 active users, over the days that have a user count; null "
        "if none has. "
        "It is not scaled up by the version's `throttle`.",
    )
    happy_count: int = link(health.happy_count, description="Happy feedback in the span.")
    sad_count: int = link(health.sad_count, description="Sad feedback in the span.")
    crashes: Connection[links.Crash] = paged(
        health.crashes, filter=links.CrashFilter, description="The span's crashes, newest first."
    )
    feedback: Connection[links.Feedback] = paged(
        health.feedback, filter=links.FeedbackFilter, description="The span's feedback, newest first."
    )

    daily: list[HealthDay] = link(comparison.daily, description="Every day of the span, earliest first.")

    @computed("The version beside another of its product.")
    @staticmethod
    async def compared_with(
        root: Any, info: Info, baseline: Annotated[str, about("The other version's name.")]
    ) -> HealthComparison:
        compared: Any = await comparison.compare(info.context, root, baseline)
        return cast(HealthComparison, compared)

    @computed("The signatures with the most crashes in the span.")
    @staticmethod
    async def top_crashers(
        root: Any,
        info: Info,
        first: Annotated[int | None, about("How many to give.")] = health.DEFAULT_TOP_CRASHERS,
    ) -> list[TopCrasher]:
        crashers: list[Any] = await health.top_crashers(info.context, root, first)
        return crashers


def health_of(*columns: str, description: str) -> Any:
    """The `health` field of a type whose columns hold a product's id and a version's name."""
    key_of = key_from(columns)

    def resolve(
        root: Any,
        days: Annotated[int | None, about("How many whole UTC days to cover.")] = health.DEFAULT_DAYS,
        until: Annotated[date | None, about("The last of those days; today if left out.")] = None,
    ) -> Any:
        product_id, version_name = key_of(root)
        return (
            None if None in (product_id, version_name) else health.span(product_id, version_name, days, until)
        )

    return strawberry.field(resolver=resolve, description=description)
