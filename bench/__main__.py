"""Run the benchmarks, and print their figures as Markdown."""

import argparse
import asyncio
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from bench import data, importing
from bench.cases import CASES, Case, feedback_query
from bench.servers import Call, Run, Servers
from db import embedded

_IMPORT = "Crash import : COPY"
_HEARTBEAT = "Heartbeats beside a 10,000-row reply"
_IMPORTED_ROWS = {100_000: 5, 1_000_000: 3}  # with their most rounds
_LEAST_OF_COPY, _MOST_MEGABYTES = 0.2, 300


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the comparisons whose names hold one of these")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=int, default=2, help="of each side in each round")
    parser.add_argument("--data", type=Path, default=Path(tempfile.gettempdir(), "shipgraph-bench"))
    options = parser.parse_args()
    if not shutil.which("wrk"):
        raise SystemExit("The benchmarks need wrk. On Debian: apt-get install wrk")

    def is_wanted(name: str) -> bool:
        return not options.words or any(word.lower() in name.lower() for word in options.words)

    with embedded.running(options.data) as postgres:
        small, large = (asyncio.run(data.filled(postgres, scale)) for scale in (1, 10))
        print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f} at the start.")
        with Servers(small, large) as servers:
            if cases := [case for case in CASES if is_wanted(case.name)]:
                _heading("A : B", "Target", "Ratio (range)", "Met", "Requests/s", "p50 ms", "p99 ms")
            for case in cases:
                _compare(case, servers, options.rounds, options.seconds)
            if is_wanted(_HEARTBEAT):
                _heartbeats(servers, options.rounds * options.seconds)
            if servers.started:
                _heading("Server", "Peak MB")
            for server in servers.started:
                _row(server.name, f"{server.peak_bytes / 1e6:.0f}")
        if is_wanted(_IMPORT):
            _imports(postgres, large, options.rounds)


def _compare(case: Case, servers: Servers, rounds: int, seconds: int) -> None:
    ours, theirs, agree = case.pair(servers)
    if not agree(ours.once().text, theirs.once().text):
        raise SystemExit(
            f"{case.name}: the answers differ.\n{ours.once().text[:500]}\n{theirs.once().text[:500]}"
        )
    runs: dict[object, list[Run]] = {ours: [], theirs: []}
    for number in range(rounds + 1):
        for call in (ours, theirs) if number % 2 else (theirs, ours):
            runs[call].append(call.repeat(seconds, case.connections))
    sides = [each[1:] for each in runs.values()]  # the first round warms caches and Node's compiler
    speeds = [a.per_second / b.per_second for a, b in zip(*sides, strict=True)]
    if case.at_least:
        ratios, target, is_met = speeds, f"speed ≥ {case.at_least}", median(speeds) >= case.at_least
    else:
        ratios = [1 / speed for speed in speeds]
        target, is_met = "none (time)", None
        if case.at_most:
            target, is_met = f"time ≤ {case.at_most}", median(ratios) <= case.at_most

    def both(figure: str, form: str) -> str:
        return " : ".join(format(median(getattr(run, figure) for run in side), form) for side in sides)

    _row(
        *(case.name, target, _spread(ratios), _yes(is_met)),
        *(both("per_second", ",.0f"), both("p50_ms", ".1f"), both("p99_ms", ".1f")),
    )


def _heartbeats(servers: Servers, seconds: int) -> None:
    with ThreadPoolExecutor() as threads:
        replies = threads.submit(Call.graphql(servers.small, feedback_query(10_000)).repeat, seconds + 1, 1)
        beats = Call(servers.small, "/__heartbeat__").repeat(seconds, 1)
    _heading(_HEARTBEAT, "p50 ms", "p99 ms")
    for name, run in (("The reply", replies.result()), ("The heartbeat", beats)):
        _row(name, f"{run.p50_ms:.1f}", f"{run.p99_ms:.1f}")


def _imports(postgres: str, source: str, rounds: int) -> None:
    _heading(_IMPORT, "Rows/s", f"Ratio (range), ≥ {_LEAST_OF_COPY}", f"Peak MB, < {_MOST_MEGABYTES}", "Met")
    for rows, most in _IMPORTED_ROWS.items():
        runs = asyncio.run(importing.measure(postgres, source, rows, min(rounds, most)))
        ours, copied, peaks = zip(*runs, strict=True)
        ratios, megabytes = [run.per_second / run.copied_per_second for run in runs], max(peaks) / 1e6
        _row(
            *(f"{rows:,} crashes", f"{median(ours):,.0f} : {median(copied):,.0f}", _spread(ratios)),
            *(f"{megabytes:.0f}", _yes(median(ratios) >= _LEAST_OF_COPY and megabytes < _MOST_MEGABYTES)),
        )


def _spread(ratios: list[float]) -> str:
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def _yes(is_met: bool | None) -> str:
    return {True: "yes", False: "**no**", None: ""}[is_met]


def _heading(*names: str) -> None:
    print()
    _row(*names)
    _row(*["---"] * len(names))


def _row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
