"""Timing work and commands, and printing the lines of the results table."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

SHRINK = int(os.environ.get("BENCHMARK_SHRINK", "1"))

# A forked process inherits its parent's peak memory, so a small one in between does the measuring.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, *works: Callable[[], object]) -> list[float]:
    """Return each work's median time. They take turns, so that a slow spell affects all alike."""
    times = [[timed(work) for work in works] for _ in range(rounds + 1)][1:]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def command(*arguments: object, portal: Mapping[str, str] = os.environ) -> tuple[float, float]:
    """Run an `oras-portal` command, and return its seconds, start-up included, and its peak memory in MB."""
    start = time.perf_counter()
    peak = subprocess.check_output(
        [sys.executable, "-c", _PEAK, sys.executable, "-m", "oras", *map(str, arguments)], env=portal
    )
    return time.perf_counter() - start, int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def report(
    work: str, measured: str, baseline: str = "", result: str = "", target: str = "", met: Any = None
) -> None:
    print(
        json.dumps(
            [work, measured, baseline, result, target, "" if met is None else "yes" if met else "**no**"]
        )
    )


def at_most(work: str, seconds: float, baseline: float, times: float) -> None:
    ratio = seconds / baseline
    report(
        work,
        duration(seconds),
        duration(baseline),
        f"{ratio:.2f} times as long",
        f"at most {times}",
        ratio <= times,
    )


def faster(work: str, seconds: float, baseline: float, times: float) -> None:
    ratio = baseline / seconds
    report(
        work,
        duration(seconds),
        duration(baseline),
        f"{ratio:.3g} times as fast",
        f"at least {times}",
        ratio >= times,
    )


def within(work: str, seconds: float, limit: float) -> None:
    report(work, duration(seconds), target=f"under {duration(limit)}", met=seconds < limit)
