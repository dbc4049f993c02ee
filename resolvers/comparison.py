"""A version's health day by day, and beside a baseline's."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import db.health
from db.health import Span
from resolvers import health, heavy, rates
from resolvers.bugs import reading as bugs
from resolvers.context import Context
from resolvers.health import TopCrasher
from resolvers.paging import LARGEST_PAGE, checked_size
from resolvers.reading import Row
from resolvers.values import require_storable

_FEWEST_CRASHES = 20
_FEWEST_RESPONSES = 10
_SIGNATURES_CONSIDERED = 100


class Verdict(StrEnum):
    NO_USER_COUNTS = "NO_USER_COUNTS"
    TOO_FEW_CRASHES = "TOO_FEW_CRASHES"
    WORSE = "WORSE"
    BETTER = "BETTER"
    UNCLEAR = "UNCLEAR"


@dataclass(frozen=True)
class Comparison:
    span: Span
    baseline: Span
    days_compared: int
    verdict: Verdict
    crash_ratio: float | None = None
    crash_ratio_low: float | None = None
    crash_ratio_high: float | None = None


class Suspect(NamedTuple):
    signature: Row
    crashes: int
    baseline_crashes: int
    is_new: bool


async def daily(context: Context, span: Span) -> list[Row]:
    return await heavy.load(context, db.health.daily, span)


def common_days(own: Sequence[Row], baseline: Sequence[Row]) -> list[rates.Day]:
    """The days on which both versions have a user count."""
    pairs = zip(own, baseline, strict=True)
    return [
        rates.Day(a.crash_count, a.users, b.crash_count, b.users) for a, b in pairs if a.users and b.users
    ]


async def compare(context: Context, span: Span, baseline_name: str) -> Comparison:
    require_storable("baseline", baseline_name)
    baseline = span._replace(version_name=baseline_name)
    days = common_days(*await asyncio.gather(daily(context, span), daily(context, baseline)))
    if not days:
        return Comparison(span, baseline, 0, Verdict.NO_USER_COUNTS)
    low, high = rates.interval(days)
    verdict = (
        Verdict.WORSE if low > 1 else Verdict.BETTER if high is not None and high < 1 else Verdict.UNCLEAR
    )
    if (
        verdict is Verdict.UNCLEAR
        and sum(day.crashes + day.baseline_crashes for day in days) < _FEWEST_CRASHES
    ):
        return Comparison(span, baseline, len(days), Verdict.TOO_FEW_CRASHES)
    return Comparison(span, baseline, len(days), verdict, rates.ratio(days), low, high)


async def happy_share_change(context: Context, compared: Comparison) -> float | None:
    totals = await asyncio.gather(
        *(heavy.load(context, db.health.moods, s) for s in (compared.span, compared.baseline))
    )
    if any(each.happy_count + each.sad_count < _FEWEST_RESPONSES for each in totals):
        return None
    own, other = (each.happy_count / (each.happy_count + each.sad_count) for each in totals)
    return float(own - other)


async def suspects(
    context: Context, compared: Comparison, first: int | None, unfiled_only: bool
) -> list[Suspect]:
    """Signatures that are new, or shown to be more frequent: for each user or, without user counts, among crashes."""
    size = checked_size(first, health.DEFAULT_TOP_CRASHERS)
    own, other, own_total, other_total = await asyncio.gather(
        health.top_crashers(context, compared.span, _SIGNATURES_CONSIDERED),
        health.top_crashers(context, compared.baseline, LARGEST_PAGE),
        health.crash_count(context, compared.span),
        health.crash_count(context, compared.baseline),
    )
    usual = {each.signature.id: each.count for each in other}
    exposure = own_total / (compared.crash_ratio or 1)

    async def judged(crasher: TopCrasher) -> Suspect | None:
        id_ = crasher.signature.id
        is_new, bug_ids = await asyncio.gather(
            health.is_new(context, crasher), bugs.ids_of_signature(context, id_)
        )
        is_rising = other_total and rates.is_above(
            [rates.Day(crasher.count, exposure, usual.get(id_, 0), other_total)], 1
        )
        is_wanted = (is_new or is_rising) and not (unfiled_only and bug_ids)
        return Suspect(crasher.signature, crasher.count, usual.get(id_, 0), is_new) if is_wanted else None

    return [each for each in await asyncio.gather(*map(judged, own)) if each][:size]
