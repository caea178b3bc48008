"""The chart of ratings and the complaint rate by month. Positions are in percent of its width and height."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from aggregation.overview.months import Month

MOST_MONTHS, FEWEST_MONTHS = 24, 6


class Column(NamedTuple):
    """One month's position and heights in the chart, each as a fraction of its axis from 0 to 1."""

    month: Month
    left: float
    middle: float
    ratings: float
    rate: float | None


@dataclass(frozen=True)
class MonthsChart:
    columns: list[Column]
    bar_width: float
    rate_path: str
    """The SVG path of the complaint rate. A month without ratings leaves a gap."""
    most_ratings: int
    highest_rate: float

    @classmethod
    def of(cls, months: Sequence[Month]) -> Self | None:
        """Lay out the chart for the latest months, up to the last one with ratings. Return None without any.

        Months without ratings keep their place on the axis.
        """
        if not months:
            return None
        last, known = months[-1].number, {month.number: month for month in months}
        span = min(MOST_MONTHS, max(FEWEST_MONTHS, last - months[0].number + 1), last + 1)
        shown = [known.get(number, Month(number, 0, 0)) for number in range(last + 1 - span, last + 1)]
        most = max(month.ratings for month in shown)
        highest = max(1, math.ceil(100 * max(month.complaint_rate or 0 for month in shown))) / 100
        columns, path = list[Column](), ""
        for place, month in enumerate(shown):
            rate = None if month.complaint_rate is None else month.complaint_rate / highest
            column = Column(month, (place + 0.15) / span, (place + 0.5) / span, month.ratings / most, rate)
            if rate is not None:
                joined = columns and columns[-1].rate is not None
                path += f"{'L' if joined else 'M'}{100 * column.middle:.2f} {100 * (1 - rate):.2f}"
            columns.append(column)
        return cls(columns, 0.7 / span, path, most, highest)
