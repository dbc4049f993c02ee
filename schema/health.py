"""How a version is doing."""

from datetime import date
from typing import Annotated, Any

import strawberry

from resolvers import health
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
