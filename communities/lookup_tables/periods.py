"""A lookup table over time: its rows with one date apply from that day until the next such date."""

import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import NamedTuple
from zoneinfo import ZoneInfo

from communities.lookup_tables.matching import OutcomeMatcher
from communities.models import Outcome


class Period(NamedTuple):
    start: float
    """Unix seconds. The period includes its start, and not its end."""
    end: float
    rows: list[Outcome]
    matcher: OutcomeMatcher


def periods(outcomes: Iterable[Outcome], time_zone: str = "UTC") -> list[Period]:
    """In order of time. The first is that of the rows without a date, even if there are none."""
    by_start = defaultdict[float, list[Outcome]](list, {-math.inf: []})
    for outcome in outcomes:
        by_start[_start(outcome.since, time_zone)].append(outcome)
    starts = sorted(by_start)
    return [
        Period(start, end, by_start[start], OutcomeMatcher(by_start[start]))
        for start, end in zip(starts, [*starts[1:], math.inf], strict=True)
    ]


def _start(day: date | None, time_zone: str) -> float:
    return datetime.combine(day, time(), ZoneInfo(time_zone)).timestamp() if day else -math.inf
