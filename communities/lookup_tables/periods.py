"""Splitting a lookup table into periods, for a community that has changed its rating scale.

The rows with one date apply from that day until the next such date.
"""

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
    """The start of the period in Unix seconds. The start is included, and the end is not."""
    end: float
    rows: list[Outcome]
    matcher: OutcomeMatcher


def periods(outcomes: Iterable[Outcome], time_zone: str = "UTC") -> list[Period]:
    """Split a table's rows into periods, oldest first.

    The first has the undated rows, even if there are none.
    """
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
