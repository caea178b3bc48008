"""The history of a ratee's score in one community, as points for a chart."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from aggregation.scoring.local import in_role, local_score
from aggregation.scoring.model import Context
from aggregation.scoring.params import Number, parse
from aggregation.scoring.ratings import DAY, Floats, Ints, Ratings
from aggregation.scoring.registry import DEFAULT_MODEL, model_named

POINTS = Number(default=200, low=1, high=10_000, whole=True, label="Most points")
WORK = 30_000_000
"""The cap on the number of points times the number of ratings, since each point rescores the history."""
FEWEST_POINTS = 20


@dataclass(frozen=True)
class HistoryPoint:
    time: float
    score: float | None
    negatives: int
    """The number of negative ratings since the previous point, including any that a filter leaves out."""
    amount: float | None
    """The largest deal since the previous point."""


def history(
    ratings: Ratings,
    context: Context,
    *,
    model: str = DEFAULT_MODEL,
    params: Mapping[str, object] | None = None,
    role: str | None = None,
    filters: Mapping[str, object] | None = None,
    points: int = POINTS.default,
    daily: bool = False,
    utc_offset: float = 0,
) -> list[HistoryPoint]:
    """Return the ratee's score in one community over time, as at most `points` points for a chart.

    The points lie at moments when ratings came, and the last is at `context.as_of`. With `daily`, they lie at
    the last second of days on which ratings came, in a time zone `utc_offset` seconds ahead of UTC.
    """
    chosen = model_named(model)
    settings = parse(chosen.params, params or {})
    ratings = in_role(ratings.until(context.as_of), role)
    points = min(POINTS.clean("points", points), max(FEWEST_POINTS, WORK // max(1, len(ratings))))

    times = ratings.time
    if daily:
        times = np.minimum(np.ceil((times + utc_offset + 1) / DAY) * DAY - 1 - utc_offset, context.as_of)
    last_of_moment = np.flatnonzero(np.diff(times, append=context.as_of) > 0)
    moments = times[last_of_moment]
    if len(moments) >= points:
        course = chosen.course(ratings, settings) if chosen.course else _running_mean(ratings)
        moments = moments[_key_moments(moments, course[last_of_moment], points - 1)]

    _ = ratings.raters  # Fill this cached property once, so that every point inherits it.
    negative = ratings.polarity < 0
    result, start = [], 0
    for time in [*moments.tolist(), context.as_of]:
        so_far = ratings.until(time)
        score = local_score(
            so_far, replace(context, as_of=time), model=model, params=params, filters=filters
        ).score
        since, start = slice(start, len(so_far)), len(so_far)
        amount = float(np.fmax.reduce(ratings.amount[since], initial=np.nan))
        result.append(
            HistoryPoint(time, score, int(negative[since].sum()), None if np.isnan(amount) else amount)
        )
    return result


def _running_mean(ratings: Ratings) -> Floats:
    return ratings.value.cumsum() / np.arange(1, len(ratings) + 1)


def _key_moments(moments: Floats, course: Floats, count: int) -> Ints:
    """Choose at most `count` of the `moments` for a chart, so that drops in the score stay visible.

    `course` has the approximate score at each moment, and the result is indexes. The history is cut into
    stretches. The first moment is kept, and so are each stretch's lowest point and both ends of its deepest
    fall.
    """
    if count == 0:
        return np.empty(0, np.intp)
    # Stretches are cut half by time and half by rank, so that busy weeks and quiet years both show.
    progress = (moments - moments[0]) / (moments[-1] - moments[0]) + np.linspace(0, 1, len(moments))
    starts = progress.searchsorted(np.linspace(0, 2, max(1, (count - 1) // 3), endpoint=False))
    picked = []
    for start, end in pairwise([*np.unique(starts).tolist(), len(moments)]):
        before = max(0, start - 1)  # A fall may begin with the stretch's first rating.
        stretch = course[before:end]
        bottom = int((np.maximum.accumulate(stretch) - stretch).argmax())
        top = bottom - int(stretch[bottom::-1].argmax())
        picked += [before + bottom, before + top, before + int(stretch.argmin())]
    return np.unique([*picked, 0][:count])
