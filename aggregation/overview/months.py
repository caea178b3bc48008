"""Counting ratings and complaints by calendar month. Month 0 is January 1970."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from aggregation.scoring import Ratings
from aggregation.scoring.ratings import DAY, Floats

_MONTHS = 12 * 200


class Month(NamedTuple):
    number: int
    ratings: int
    complaints: int

    @property
    def first_day(self) -> date:
        return date(1970 + self.number // 12, self.number % 12 + 1, 1)

    @property
    def complaint_rate(self) -> float | None:
        return self.complaints / self.ratings if self.ratings else None


class MonthlyTally:
    """Counts ratings and complaints by month, in a community's time zone."""

    def __init__(self, time_zone: str) -> None:
        self._time_zone = time_zone
        self._ratings, self._complaints = Counter[int](), Counter[int]()

    def add(self, records: Sequence[Ratings]) -> None:
        time = np.concatenate([np.empty(0), *(each.time for each in records)])
        negative = np.concatenate([np.empty(0), *(each.polarity for each in records)]) < 0
        utc, local = (_starts(zone).searchsorted(time, "right") for zone in ("UTC", self._time_zone))
        # Feeds send a bare date as midnight UTC, which keeps its day in every time zone.
        month = np.where(time % DAY == 0, utc, local)
        self._ratings.update(month.tolist())
        self._complaints.update(month[negative].tolist())

    def months(self) -> list[Month]:
        return [Month(each, count, self._complaints[each]) for each, count in sorted(self._ratings.items())]


@lru_cache(maxsize=16)
def _starts(time_zone: str) -> Floats:
    """Return the Unix time at which each month begins in this time zone, from February 1970 on."""
    days = (Month(number, 0, 0).first_day for number in range(1, _MONTHS))
    return np.array(
        [datetime(day.year, day.month, 1, tzinfo=ZoneInfo(time_zone)).timestamp() for day in days]
    )
