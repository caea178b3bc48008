"""A ratee's recent ratings in plain counts, as a public profile shows them."""

from datetime import date
from typing import NamedTuple

import numpy as np

from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.scoring.ratings import DAY, Floats, Ints
from aggregation.scoring.verdict.mirrors import RatingTimes, mirrored
from communities.models import Feedback

PERIOD_DAYS = {1: 30, 6: 180, 12: 365}
"""The length of each period, by its number of months."""


class Period(NamedTuple):
    months: int
    positive: int
    neutral: int
    negative: int


class Activity(NamedTuple):
    first: date
    last: date
    periods: list[Period]


def activity_of(resolved: ResolvedQuery) -> Activity | None:
    """Count a ratee's positive, neutral and negative ratings of the last 1, 6 and 12 months.

    The dates of their first and last rating are included. Only communities with a weight above 0 count.
    Return None if there are no ratings.
    """
    as_of = resolved.as_of.timestamp()
    parts = [part for part in resolved.weighted_parts if len(part.ratings.until(as_of))]
    if not parts:
        return None
    times, polarities = _without_copies(parts, as_of)
    periods = []
    for months, days in PERIOD_DAYS.items():
        # A period starts at midnight, or else watching the counts would reveal a rating's time of day.
        recent = polarities[times >= (as_of // DAY - days) * DAY]
        periods.append(Period(months, *(int(np.count_nonzero(recent == sign)) for sign in (1, 0, -1))))
    ends = [
        Feedback(community=part.rules.community, time=float(time)).rated_on
        for part in parts
        for time in part.ratings.until(as_of).time[[0, -1]]
    ]
    return Activity(min(ends), max(ends), periods)


def _without_copies(parts: list[CommunityPart], as_of: float) -> tuple[Floats, Ints]:
    """Return each rating's time and polarity (1, 0 or -1), counting copies in other communities only once."""
    longer: list[RatingTimes] = []
    times, polarities = [], []
    for ratings in sorted((part.ratings.until(as_of) for part in parts), key=len, reverse=True):
        bad = ratings.polarity < 0
        record = RatingTimes(ratings.time[~bad], ratings.time[bad])
        own = np.ones(len(ratings), np.bool_)
        for other in longer:
            if copies := mirrored(record, other):
                own &= ~copies[0]
        rows = bad.argsort(kind="stable")[own]  # `mirrored` lists the good ratings first.
        times.append(ratings.time[rows])
        polarities.append(ratings.polarity[rows])
        longer.append(record)
    return np.concatenate(times), np.concatenate(polarities)
