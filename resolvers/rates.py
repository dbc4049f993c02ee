"""Comparing two crash rates, in a way that stays valid however often one looks.

Given a day's total of crashes, the candidate's share is binomial, with odds of `ratio * users / baseline_users`.
So whatever befalls both versions alike (a weekend, a day that is not over) cancels out. The likelihood ratio of a
higher `ratio` against a limit, averaged over several heights, is a supermartingale while the true ratio is within
the limit. By Ville's inequality it then ever reaches 1 / RISK with a probability of at most RISK.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

RISK = 0.01
_HEIGHTS = (1.1, 1.25, 1.5, 2, 3, 5, 10)  # the multiples of the limit that are tried
_WIDEST = 1e6
_HALVINGS = 32


class Day(NamedTuple):
    crashes: int
    users: float
    baseline_crashes: int
    baseline_users: float


def is_above(days: Sequence[Day], limit: float) -> bool:
    """Whether the candidate's rate is shown to be more than `limit` times the baseline's."""
    logs = [
        sum(
            day.crashes * math.log(height)
            - (day.crashes + day.baseline_crashes)
            * math.log(
                (height * limit * day.users + day.baseline_users) / (limit * day.users + day.baseline_users)
            )
            for day in days
        )
        for height in _HEIGHTS
    ]
    largest = max(logs)
    return largest + math.log(sum(math.exp(each - largest) for each in logs) / len(logs)) >= -math.log(RISK)


def ratio(days: Sequence[Day]) -> float | None:
    """The Mantel-Haenszel estimate; None if the baseline has no crash."""
    own = sum(day.crashes * day.baseline_users / (day.users + day.baseline_users) for day in days)
    other = sum(day.baseline_crashes * day.users / (day.users + day.baseline_users) for day in days)
    return own / other if other else None


def interval(days: Sequence[Day]) -> tuple[float, float | None]:
    """The limits that are not refuted, each side with the same RISK. None means that there is no upper bound."""
    inverse = _lower_bound([Day(*day[2:], *day[:2]) for day in days])
    return _lower_bound(days), 1 / inverse if inverse else None


def _lower_bound(days: Sequence[Day]) -> float:
    low, high = 1 / _WIDEST, _WIDEST
    if not is_above(days, low):
        return 0
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_above(days, middle) else (low, middle)
    return low
