"""Splitting a lookup table into periods, for a community that has changed its rating scale.

Each row of the table may have a start date. The rows that share one make up a scale, which applies from that
day until the next start date.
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
    """Group a lookup table's rows by their start date, into one period for each rating scale, oldest first.

    The first period holds the rows without a date, and is returned even if it is empty.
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
