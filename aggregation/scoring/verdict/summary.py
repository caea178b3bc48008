"""What the verdict needs of one ratee's record in one community. No weight or amount changes it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.models.forecast.fits import Fit, fit_as_of
from aggregation.scoring.models.forecast.prediction import predict
from aggregation.scoring.models.forecast.weights import SLIGHT, of_record
from aggregation.scoring.params import not_one_of
from aggregation.scoring.ratings import DAY, ROLES, Floats, Ratings
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.mirrors import RatingTimes
from aggregation.scoring.verdict.plain import plain_chance, rests_on_forecast
from aggregation.scoring.warnings.record import LATEST

TAIL, TAIL_EVIDENCE = 1_000, 100
"""Only the last `TAIL` ratings are read, or as many more as it takes to hold `TAIL_EVIDENCE`."""
LEAST_PRICED = 3
"""Fewer good deals with an amount say nothing of the size of the ratee's deals."""


@dataclass(frozen=True, kw_only=True)
class RecordSummary:
    """One community's evidence for a verdict. It identifies no rater."""

    chance: float
    evidence: float
    """In credible raters."""
    by_forecast: bool
    """Whether `chance` is from the forecast, and not from the plain record."""
    few_complainers: bool
    """Whether `chance` was raised because a few accounts made nearly all the complaints."""
    recent_complainers: int
    """How many of the `LATEST` raters complained."""
    praise: tuple[Floats, Floats]
    """The amount and the weight of each good rating that was read."""
    times: RatingTimes
    """Of the ratings that were read."""
    last: float
    """The time of the latest."""
    read: int
    total: int
    """How many ratings were read, and how many there are in the role."""

    @cached_property
    def proven_amount(self) -> float | None:
        """The largest amount that `ENOUGH` of the praise reaches, or half of it if that is less."""
        amount, weight = self.praise
        priced = np.flatnonzero(~np.isnan(amount))
        if len(priced) < LEAST_PRICED:
            return None
        largest_first = priced[np.argsort(-amount[priced], kind="stable")]
        reached = weight[largest_first].cumsum()
        return float(amount[largest_first[reached.searchsorted(min(thresholds.ENOUGH, reached[-1] / 2))]])


def summarise_record(ratings: Ratings, context: Context, *, role: str | None = None) -> RecordSummary | None:
    """Summarise one ratee's `ratings` up to `as_of` for `verdict_for`. None if there are none."""
    if role is not None and role not in ROLES:
        raise not_one_of("role", ROLES)
    ratings = ratings.until(context.as_of)
    rows = None if role is None else np.flatnonzero(ratings.role == ROLES[role])
    if not (total := len(ratings if rows is None else rows)):
        return None
    fit, size = fit_as_of(context.fitted, context.as_of), TAIL
    while True:
        tail = ratings[rows[-size:]] if rows is not None else ratings[-size:] if total > size else ratings
        each_rating = of_record(tail, fit, several_accounts=len(context.ratee) > 1)
        # A rater counts at most 1, shared evenly among their ratings.
        rater = tail.raters.code
        credibility = np.minimum(1, np.bincount(rater, each_rating))[rater]
        weight = credibility / np.bincount(rater)[rater]
        if size >= total or weight.sum() >= TAIL_EVIDENCE:
            break
        size *= 8  # A flood of worthless ratings must not push the real ones out of sight.

    negative = tail.polarity < 0
    positive = ~negative
    bad, good = np.bincount(positive, weight, minlength=2).tolist()
    chance = plain_chance(good, bad, fit)
    if by_forecast := rests_on_forecast(fit):
        # Without `latest` the forecast leaves out the community's climate, which says nothing of this ratee.
        moment = forecast_moment(ratings, context.as_of, fit, context.latest)
        asked = replace(context, as_of=moment, viewer=(), latest=None)
        chance = min(predict(tail, asked).chance, chance + thresholds.ABOVE_PLAIN)
    few_complainers = False
    if good >= thresholds.LONG_RECORD and chance < thresholds.FEW_ACCOUNTS_FLOOR:
        others_bad = np.sort(np.bincount(rater, weight * negative))[: -thresholds.FEW_ACCOUNTS].sum()
        few_complainers = bool(others_bad <= thresholds.CLEAN_SHARE * good)
    # The latest credible raters are read too, so that fake praise cannot bury a run of complaints.
    latest = tail.latest()
    latest_raters = negative[latest][-LATEST:], negative[latest & (credibility >= SLIGHT)][-LATEST:]
    return RecordSummary(
        chance=thresholds.FEW_ACCOUNTS_FLOOR if few_complainers else chance,
        evidence=good + bad,
        by_forecast=by_forecast,
        few_complainers=few_complainers,
        recent_complainers=int(max(map(np.count_nonzero, latest_raters))),
        praise=(tail.amount[positive], weight[positive]),
        times=RatingTimes(tail.time[positive], tail.time[negative]),
        last=float(tail.time[-1]),
        read=len(tail),
        total=total,
    )


def forecast_moment(ratings: Ratings, as_of: float, fit: Fit | None, latest: Ratings | None) -> float:
    """The time for which the forecast is asked. It moves once a day, so that a summary can be cached.

    It is a whole number of days after the last of `ratings` up to `as_of`, of which there must be one. As in
    the forecast, time stops a day after the community's `latest` rating. It is never before the `fit`.
    """
    last, now = float(ratings.time[ratings.time.searchsorted(as_of, "right") - 1]), as_of
    if latest is not None and (end := latest.time.searchsorted(now, "right")):
        now = min(now, max(last, float(latest.time[end - 1])) + DAY)
    return max(last + (now - last) // DAY * DAY, fit["time"] if fit else last)
