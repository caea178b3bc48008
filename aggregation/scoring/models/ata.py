"""The Asymptotic Trust Algorithm of Leszczynski and Zakrzewicz (2011).

    positive: R' = R + (1 - R) * F * alpha^P        negative: R' = R - R * F * alpha^N

R is the reputation, which starts at 0, and R' its value after one more rating. alpha is the step size. F =
tanh(amount / gamma) is the size of the deal, where gamma is the amount that sets the scale. P and N count the
rater's unbroken run of positive or of negative ratings, so a repeated opinion counts less. The five-star
rules multiply the step by a factor that depends on the number of stars.
"""

from dataclasses import dataclass

import numpy as np

from aggregation.scoring.interval import effective_count
from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, Estimate, Model
from aggregation.scoring.params import Choice, Flag, InvalidParam, Number, param
from aggregation.scoring.ratings import ROLES, Floats, Ints, Mask, Ratings
from aggregation.scoring.smoothing import final_shares

STAR_STEPS = {"symmetric": (-1, -0.5, 0, 0.5, 1), "strict": (-2, -1, -0.5, 0, 1)}
"""The factors on the step for one to five stars, under each five-star rule (the paper's equations 5, 6)."""


@dataclass(frozen=True)
class Params:
    alpha_seller: float = param(
        Number(
            default=0.3,
            low=0.001,
            high=1,
            label=gettext_noop("Step as a seller (alpha)"),
            help=gettext_noop(
                "How far one large sale moves the score. It also applies where no role is named."
            ),
        )
    )
    alpha_buyer: float = param(
        Number(
            default=0.1,
            low=0.001,
            high=1,
            label=gettext_noop("Step as a buyer (alpha)"),
            help=gettext_noop("How far one large purchase moves the score."),
        )
    )
    repeats: bool = param(
        Flag(
            default=True,
            label=gettext_noop("Discount repeated opinions"),
            help=gettext_noop("The same opinion from the same rater counts less each time."),
        )
    )
    stars: str | None = param(
        Choice(
            default=None,
            options={
                "symmetric": gettext_noop("Three stars are neutral"),
                "strict": gettext_noop("Only five stars are positive"),
            },
            label=gettext_noop("Five-star rule"),
            help=gettext_noop("Without one, a rating is only positive, neutral or negative."),
        )
    )

    def __post_init__(self) -> None:
        for name in ("alpha_seller", "alpha_buyer"):
            if self.stars == "strict" and getattr(self, name) > 0.5:
                raise InvalidParam(name, gettext("must be at most 0.5 under the strict five-star rule"))


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate:
    upward, gains = _moves(ratings, params)
    shares = final_shares(gains)
    score = float(shares[upward].sum())
    return Estimate(score, effective_count(shares), details={"reputation": score})


def course(ratings: Ratings, params: Params) -> Floats:
    upward, gains = _moves(ratings, params)
    reputation = 0.0
    moves = zip(upward.tolist(), gains.tolist(), strict=True)
    return np.array([reputation := reputation + gain * (target - reputation) for target, gain in moves])


def _moves(ratings: Ratings, params: Params) -> tuple[Mask, Floats]:
    """Return two arrays: whether each rating raises the reputation, and how far it moves it.

    The move is a share of the remaining distance to 1 for a rise, or to 0 for a fall.
    """
    by_outcome = [
        outcome.polarity if params.stars is None else STAR_STEPS[params.stars][int(4 * outcome.value + 0.5)]
        for outcome in ratings.outcomes
    ]
    steps = np.array(by_outcome, np.float64)[ratings.outcome]
    alpha = np.where(ratings.role == ROLES["buyer"], params.alpha_buyer, params.alpha_seller)
    if params.repeats:
        rows, runs = _runs(ratings, steps)
        alpha[rows] **= runs
    return steps > 0, ratings.size * np.abs(steps) * alpha


def _runs(ratings: Ratings, steps: Floats) -> tuple[Ints, Ints]:
    """Find the ratings that have the same sign as their rater's previous non-neutral rating.

    Return their row numbers, and how long the rater's run of that sign is at each: 2 at the first repeat.
    """
    rows = np.flatnonzero(steps)
    # One key of rater, row and direction sorts several times faster than a stable sort by rater.
    keys = np.sort(ratings.raters.code[rows] << 32 | rows << 1 | (steps[rows] > 0))
    opinion = keys & ~0xFFFFFFFE
    again = np.flatnonzero(opinion[1:] == opinion[:-1]) + 1
    run_start = np.maximum.accumulate(np.where(np.diff(again, prepend=-1) > 1, again - 1, 0))
    return (keys[again] & 0xFFFFFFFF) >> 1, again - run_start + 1


MODEL = Model(
    name="ata",
    title=gettext_noop("Asymptotic trust (ATA)"),
    summary=gettext_noop("Moves with the size of each deal, so cheap sales cannot cover for a dear fraud."),
    params=Params,
    estimate=estimate,
    course=course,
)
