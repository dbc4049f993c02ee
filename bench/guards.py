"""How often a guard trips on synthetic rollouts: `python -m bench.guards`.

Each rollout lasts 14 days, and the guard looks after every crash, with its default limit and window.
"""

import random
from collections.abc import Callable

from resolvers import health, rates
from resolvers.guards.managing import DEFAULT_RATIO

SEED, DAYS, USERS, SHARE = 2015, 14, 40_000, 0.25
BASELINE_RATE = 0.0025  # crashes a day for each user


def crashes_until_halt(chance: random.Random, ratio: float, loop: int) -> int | None:
    """The release's crashes when the guard trips, or None. One installation adds `loop` crashes on the first day."""
    past: list[rates.Day] = []
    seen = 0
    for number in range(DAYS):
        busy = chance.uniform(0.6, 1.4)  # what befalls both versions alike
        users, others = USERS * SHARE, USERS * (1 - SHARE)
        own = users * BASELINE_RATE * ratio * busy + (loop if number == 0 else 0)
        total = own + others * BASELINE_RATE * busy
        crashes = baseline_crashes = 0
        clock = chance.expovariate(total)
        while clock < 1:
            if chance.random() < own / total:
                crashes, seen = crashes + 1, seen + 1
                window = [
                    *past[1 - health.DEFAULT_DAYS :],
                    rates.Day(crashes, users, baseline_crashes, others),
                ]
                if rates.is_above(window, DEFAULT_RATIO):
                    return seen
            else:
                baseline_crashes += 1
            clock += chance.expovariate(total)
        past.append(rates.Day(crashes, users, baseline_crashes, others))
    return None


def report(name: str, ratio: float, runs: int, counts: Callable[[int], bool] = bool, loop: int = 0) -> None:
    chance = random.Random(SEED)
    halts = sorted(filter(None, (crashes_until_halt(chance, ratio, loop) for _ in range(runs))))
    counted = sum(map(counts, halts))
    median = f", at a median of {halts[len(halts) // 2]} crashes" if halts else ""
    print(f"{name}: {counted} of {runs} halted ({counted / runs:.1%}){median}")


if __name__ == "__main__":
    report("Equally healthy", 1, 2000)
    report("Exactly at the limit", DEFAULT_RATIO, 1000)
    report("Twice the rate", 2, 1000)
    report("Three times the rate, within 200 crashes", 3, 2000, lambda crashes: crashes <= 200)
    for looped in (20, 100):
        report(f"Equally healthy, one installation crashing {looped} times in a day", 1, 500, loop=looped)
