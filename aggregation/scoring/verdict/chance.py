"""The chance that the ratee's next deal in one community goes well, as a blend of two estimates.

    share = (1 - openness / 4) * n / (n + 2000)
    risk  = sigmoid(share * logit(forecast's risk) + (1 - share) * logit(record's risk))

Risk is the chance of a negative rating. The record's risk comes from the ratee's ratings alone (see
`change_point`), and the other from the `forecast` model. `n` is the number of ratings that the forecast was
fitted to. `openness`, from 0 to 1, is high where few raters have earned trust.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.models.forecast.fits import Fit
from aggregation.scoring.models.forecast.prediction import record_log_odds
from aggregation.scoring.ratings import DAY, Ratings
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.change_point import record_risk
from aggregation.scoring.verdict.evidence import Evidence

HALF_TRUSTED = 2000
"""A forecast that was fitted to this many ratings gets half of its largest possible share in the blend."""
BELOW_WHOLE = 0.15
"""How far the blended risk may lie below the risk over all of the ratee's ratings.

The limit keeps a good spell from erasing a bad past.
"""


class Chance(NamedTuple):
    chance: float
    turn: int | None
    """The row at which the record turned bad, if it has."""
    few_complainers: bool
    """Whether the chance was raised to `FEW_ACCOUNTS_FLOOR`, as a few accounts made nearly all complaints."""


def forecast_share(fit: Fit | None) -> float:
    """Return how much the `forecast` model counts in the verdict's chance, from 0 to 1.

    The share grows with the number of ratings that the model was fitted to, and is higher in a community
    whose raters have earned trust. It is 0 if the model has not been fitted.
    """
    return (1 - fit["openness"] / 4) * fit["ratings"] / (fit["ratings"] + HALF_TRUSTED) if fit else 0.0


def chance_from(evidence: Evidence, usual: float, fit: Fit | None, context: Context) -> Chance:
    """Return the chance that the ratee's next rating in this community is not negative.

    The chance blends an estimate from the ratee's own ratings with the `forecast` model's. It depends on the
    dates in `context` but not on the times of day, so it can be cached for a day.
    """
    record = record_risk(evidence.weight, evidence.bad, usual)
    risk = record.risk
    if fit:
        share = forecast_share(fit)
        risk = 1 / (1 + exp(share * _forecast(evidence, fit, context) + (1 - share) * log(1 / risk - 1)))
        # Change points are rare in the training data, so the forecast may not lower a likely one's risk.
        risk = max(risk + record.turned * max(0, record.risk - risk), record.whole - BELOW_WHOLE)
    if 1 - risk < thresholds.FEW_ACCOUNTS_FLOOR and _is_good_but_for_a_few(evidence, usual):
        return Chance(thresholds.FEW_ACCOUNTS_FLOOR, record.turn, True)
    return Chance(1 - risk, record.turn, False)


def _forecast(evidence: Evidence, fit: Fit, context: Context) -> float:
    """Return the `forecast` model's log-odds that the ratee's next rating is not negative.

    That model treats a ratee's last ratings as recent, however old they are. For a ratee with plenty of
    praise and only one or two complaints, complaints over a year old are therefore given weight 0.
    """
    time, weight, bad = evidence.ratings.time, evidence.weight, evidence.bad
    if len(bad) and evidence.praised >= thresholds.SOLID and weight[bad].sum() < thresholds.SEVERAL:
        weight = weight.copy()
        weight[bad[time[bad] < context.as_of // DAY * DAY - thresholds.RECENT]] = 0
    praised_at = float(time[evidence.good[-1] if len(evidence.good) else 0])
    now = max(forecast_day(context.as_of, context.latest), praised_at)
    return record_log_odds(evidence.ratings, weight, fit, now)


def forecast_day(as_of: float, latest: Ratings | None) -> float:
    """Return the start of the day at which the forecast is evaluated.

    That is the day of `as_of`, but at most a day after the last praise in the community's `latest` ratings.
    Otherwise every ratee in an old export would seem to have paused. Complaints are ignored here, or a new
    one could raise the chance by making earlier ones look older.
    """
    if latest is not None:
        for row in reversed(range(latest.time.searchsorted(as_of, "right"))):
            if latest.outcomes[latest.outcome[row]].polarity >= 0:
                return min(as_of, float(latest.time[row]) + DAY) // DAY * DAY
    return as_of // DAY * DAY


def _is_good_but_for_a_few(evidence: Evidence, usual: float) -> bool:
    """Return whether the ratee is much praised, and would be `good` without their last five complainers."""
    if evidence.praised < thresholds.SOLID:
        return False
    complainers = evidence.ratings.rater[evidence.bad]
    counting = complainers[evidence.weight[evidence.bad] > 0]
    few = list(dict.fromkeys(counting.tolist()))[-thresholds.FEW_ACCOUNTS :]
    weight = evidence.weight.copy()
    weight[evidence.bad[np.isin(complainers, few)]] = 0
    return 1 - record_risk(weight, evidence.bad, usual).risk >= thresholds.GOOD_FROM
