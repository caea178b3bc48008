"""A Bayesian change-point model of a ratee's ratings: they were steady, or turned worse at some point.

Risk is the chance that the next rating is negative. With `u` for the community's usual rate, a steady ratee's
risk has the prior Beta(5u, 5(1 - u)). After a turn it has the prior Beta(2m, 2(1 - m)), with m = max(0.2, u).

    odds of a turn = HAZARD * M(before it) * M(since it) / M(whole record)      M is the marginal likelihood
    risk           = whole + P(turn) * (since - whole)                          both are posterior means

`whole` is the risk over all the ratings, and `since` the risk since the turn. Each complaint is tried as the
turn, and the highest resulting risk is used. A new complaint raises every such risk, and so the highest too.
"""

from math import exp, lgamma, log
from typing import NamedTuple

from aggregation.scoring.ratings import Floats, Ints
from aggregation.scoring.verdict import thresholds

STEADY_PRIOR, TURNED_PRIOR = 5, 2
"""The strength of the prior of a steady ratee, and of one who has turned, in pseudo-ratings."""
TURNED_RISK = 0.2
"""The prior mean of the risk after a turn, unless the community's usual rate is higher."""
HAZARD = 0.003
"""The prior odds of a turn at any one complaint."""
REACH = 256
"""A complaint is a candidate change point only if at most this weight of praise has followed it."""


class RecordRisk(NamedTuple):
    risk: float
    whole: float
    """The risk if the ratee has never changed."""
    turned: float
    """The posterior probability of the likeliest change point."""
    turn: int | None
    """The row at which a good record most likely turned bad, if it has probably done so."""


def record_risk(weight: Floats, bad: Ints, usual: float) -> RecordRisk:
    """Estimate the chance that the ratee's next rating is negative, allowing for a turn for the worse.

    `weight` has each rating's weight, `bad` the indexes of the negative ratings, and `usual` the community's
    usual share of negative ratings.
    """
    complaints, total = weight[bad].tolist(), float(weight.sum())
    all_bad = sum(complaints)
    whole = (all_bad + STEADY_PRIOR * usual) / (total + STEADY_PRIOR)
    if all_bad < thresholds.SEVERAL:
        return RecordRisk(whole, whole, 0.0, None)

    after = max(TURNED_RISK, usual)
    steady = STEADY_PRIOR * usual, STEADY_PRIOR * (1 - usual)
    changed = TURNED_PRIOR * after, TURNED_PRIOR * (1 - after)
    all_good = total - all_bad
    base = log(HAZARD) - _log_beta(*changed) - _log_beta(steady[0] + all_bad, steady[1] + all_good)
    risk, turned, turn, best, new_bad = whole, 0.0, None, 0.0, 0.0
    since = weight[::-1].cumsum()[::-1][bad].tolist()
    for row, complaint, evidence in zip(bad.tolist()[::-1], complaints[::-1], since[::-1], strict=True):
        new_bad += complaint
        if (new_good := evidence - new_bad) > REACH:
            break
        latest = (changed[0] + new_bad) / (TURNED_PRIOR + evidence)
        if not complaint or new_bad < thresholds.SEVERAL or latest <= whole:
            continue
        log_odds = base + _log_beta(changed[0] + new_bad, changed[1] + new_good)
        log_odds += _log_beta(steady[0] + all_bad - new_bad, steady[1] + all_good - new_good)
        probability = 1 / (1 + exp(min(-log_odds, 700)))
        risk, turned = max(risk, whole + probability * (latest - whole)), max(turned, probability)
        was_good = all_good - new_good >= thresholds.ENOUGH
        if log_odds > best and was_good and latest > 1 - thresholds.GOOD_FROM:
            turn, best = row, log_odds
    return RecordRisk(risk, whole, turned, turn)


def _log_beta(a: float, b: float) -> float:
    return lgamma(a) + lgamma(b) - lgamma(a + b)
