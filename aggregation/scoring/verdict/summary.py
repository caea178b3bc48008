"""Summarising one ratee's ratings in one community into the figures that a verdict is made from.

A summary does not depend on a query's community weights or amount, so it can be cached.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aggregation.scoring.interval import wilson
from aggregation.scoring.model import Context
from aggregation.scoring.models.forecast.fits import fit_as_of, norms_in
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.norms import PRIOR_RATE
from aggregation.scoring.params import not_one_of
from aggregation.scoring.ratings import DAY, ROLES, Floats, Ratings
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.bursts import Burst
from aggregation.scoring.verdict.chance import chance_from
from aggregation.scoring.verdict.evidence import Evidence, evidence_in
from aggregation.scoring.verdict.mirrors import RatingTimes

LEAST_USUAL, MOST_USUAL = 0.005, 0.5
"""The bounds on the community's usual share of complaints, when a ratee is compared with it."""
LEAST_PRICED = 3
"""The fewest good deals with an amount from which the size of the ratee's deals is estimated."""


class Turn(NamedTuple):
    """Figures on the point at which a ratee's ratings turned bad, for the sentence that reports it.

    `raters`, `complainers` and `seconds` cover the time from that point to the last rating. `earlier` and
    `earlier_bad` count the ratings and the complaints before it.
    """

    complainers: int
    raters: int
    seconds: float
    earlier_bad: int
    earlier: int


class LatestRaters(NamedTuple):
    """How many of a ratee's latest raters were looked at, and when those who complained first did so."""

    raters: int
    complained_at: list[float]


@dataclass(frozen=True, kw_only=True)
class RecordSummary:
    """The figures that a verdict needs about a ratee's ratings in one community. They identify no rater."""

    chance: float
    by_forecast: bool
    """Whether the forecast has a share in `chance`."""
    few_complainers: bool
    """Whether `chance` was raised because a few accounts made nearly all the complaints."""
    evidence: float
    """The total weight of the ratings, where one fully credible rater counts 1."""
    bad: float
    """The part of `evidence` that is negative."""
    praised: float
    """The part of `evidence` that is not negative."""
    sample_size: float
    """The weight of the ratings behind `chance`. If they turned bad at some point, only those since count."""
    neutral: float
    """The part of `praised` that is neutral."""
    usual_rate: float | None
    """The community's usual share of negative ratings, where that is known."""
    worse_than_usual: bool
    turn: Turn | None
    burst: Burst | None
    latest: tuple[LatestRaters, LatestRaters]
    """The latest raters, and the latest credible raters.

    Fake praise can push complaints out of the first group, but not out of the second.
    """
    praise: tuple[Floats, Floats]
    """The amount and the weight of each good rating that was read."""
    complaints: Floats
    """The weight of each negative rating that was read."""
    complainers: int
    """How many different raters gave those negative ratings."""
    praised_at: Floats
    """The times of the good ratings by credible raters."""
    times: RatingTimes
    """The times of the ratings that were read."""
    first: float
    last: float
    """The times of the first and the last rating that were read."""
    read: int
    total: int
    """How many ratings were read, and how many the ratee has in the queried role."""

    @property
    def recent_complainers(self) -> int:
        """How many of the latest raters complained."""
        return max(len(each.complained_at) for each in self.latest)

    @cached_property
    def praise_days(self) -> set[int]:
        """The days, in UTC, with praise by a credible rater."""
        return set((self.praised_at // DAY).tolist())

    @cached_property
    def solid_since(self) -> float:
        """The time from which the ratee's latest good ratings weigh `thresholds.SOLID` in total.

        The result is minus infinity if all the good ratings together weigh less.
        """
        needed = int(self.praise[1][::-1].cumsum().searchsorted(thresholds.SOLID)) + 1
        return float(self.times.good[-needed]) if needed <= len(self.times.good) else -math.inf

    @cached_property
    def proven_amount(self) -> float | None:
        """The deal amount that the ratee has shown they can handle, or None if too few deals have an amount.

        It is the largest amount such that the good deals of that size or more weigh `thresholds.ENOUGH`, or
        half the weight of all good deals with an amount if that is less.
        """
        amount, weight = self.praise
        priced = np.flatnonzero(~np.isnan(amount))
        if len(priced) < LEAST_PRICED:
            return None
        largest_first = priced[np.argsort(-amount[priced], kind="stable")]
        reached = weight[largest_first].cumsum()
        return float(amount[largest_first[reached.searchsorted(min(thresholds.ENOUGH, reached[-1] / 2))]])


def summarise_record(ratings: Ratings, context: Context, *, role: str | None = None) -> RecordSummary | None:
    """Summarise one ratee's `ratings` up to `as_of` for `verdict_for`, or return None if there are none."""
    if role is not None and role not in ROLES:
        raise not_one_of("role", ROLES)
    ratings = ratings.until(context.as_of)
    if role is not None:
        ratings = ratings[ratings.role == ROLES[role]]
    if not ratings:
        return None
    fit = fit_as_of(context.fitted, context.as_of)
    usual_rate = norms_in(fit)["usual_rate"]
    usual = min(MOST_USUAL, max(LEAST_USUAL, usual_rate or PRIOR_RATE))
    evidence = evidence_in(ratings, fit, several_accounts=len(context.ratee) > 1)
    chance = chance_from(evidence, usual, fit, context)

    tail, good, weight = evidence.ratings, evidence.good, evidence.weight
    bad, neutral, _ = np.bincount(tail.polarity + 1, weight, minlength=3).tolist()
    total, times = bad + evidence.praised, RatingTimes(tail.time[good], tail.time[evidence.bad])
    return RecordSummary(
        chance=chance.chance,
        by_forecast=fit is not None,
        few_complainers=chance.few_complainers,
        evidence=total,
        bad=bad,
        sample_size=total if chance.turn is None else float(weight[chance.turn :].sum()),
        neutral=neutral,
        praised=evidence.praised,
        usual_rate=usual_rate,
        worse_than_usual=_is_worse_than(usual, bad, total),
        turn=None if chance.turn is None else _turn(evidence, chance.turn),
        burst=evidence.burst,
        latest=_latest_raters(evidence),
        praise=(tail.amount[good], weight[good]),
        complaints=weight[evidence.bad],
        complainers=len(set(tail.rater[evidence.bad].tolist())),
        praised_at=times.good[evidence.credibility[good] >= SLIGHT],
        times=times,
        first=float(tail.time[0]),
        last=float(tail.time[-1]),
        read=len(tail),
        total=len(ratings),
    )


def _is_worse_than(usual: float, bad: float, total: float) -> bool:
    """Return whether the ratee's share of complaints, `bad / total`, is clearly above the `usual` share.

    There must be several complaints, and even the low end of the share's 90% interval must be well above.
    """
    margin = min(usual + thresholds.LEAST_MARGIN, thresholds.MOST_MARGIN)
    return bad >= thresholds.SEVERAL and wilson(bad / total, total)[0] > usual + margin


def _turn(evidence: Evidence, row: int) -> Turn:
    rater, time, earlier_bad = (
        evidence.ratings.rater,
        evidence.ratings.time,
        int(evidence.bad.searchsorted(row)),
    )
    complainers = set(rater[evidence.bad[earlier_bad:]].tolist())
    return Turn(
        len(complainers), len(set(rater[row:].tolist())), float(time[-1] - time[row]), earlier_bad, row
    )


def _latest_raters(evidence: Evidence) -> tuple[LatestRaters, LatestRaters]:
    """Find who complained among the ratee's last five raters, and among the last five credible raters.

    A complainer is placed at their first complaint, so complaining again cannot keep them among the last.
    """
    if not len(evidence.bad):
        return LatestRaters(0, []), LatestRaters(0, [])
    rater, time, credibility = evidence.ratings.rater.tolist(), evidence.ratings.time, evidence.credibility
    complaints = {rater[row]: row for row in evidence.bad[::-1].tolist()}
    places = sorted(({each: row for row, each in enumerate(rater)} | complaints).values())

    def latest(rows: list[int]) -> LatestRaters:
        rows = rows[-thresholds.LATEST :]
        return LatestRaters(len(rows), [float(time[row]) for row in rows if rater[row] in complaints])

    credible = (credibility >= SLIGHT).tolist()
    return latest(places), latest([row for row in places if credible[row]])
