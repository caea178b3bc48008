"""The checks that raise warnings about a ratee's ratings in one community.

They run on every look-up, so each returns as early as it can.
"""

import math

import numpy as np

from aggregation.scoring.credibility import proven
from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.models.forecast.fits import fit_as_of
from aggregation.scoring.models.forecast.weights import SLIGHT
from aggregation.scoring.ratings import DAY, Mask, Ratings
from aggregation.scoring.warnings.warning import Finding, ScoredRatings

TAIL = 500
"""The most ratings that a check reads of a long record."""
LATEST, DROP = 5, 0.3
BURST_DAYS, BURST_RATINGS, BURST_TIMES = 7, 3, 4
FEW_RATERS, LEAST_RATINGS = 3, 10
DEARER = 5


def recent_drop(record: ScoredRatings) -> Finding:
    """Warn if the ratee's last five ratings are negative much more often than their earlier ones.

    The share of negative ratings must have risen by at least `DROP`, as from 10% to 40%.
    """
    ratings, end = record.ratings, record.end
    if end < LATEST + 3:
        return None
    negative = sum(
        ratings.outcomes[each].polarity < 0 for each in ratings.outcome[end - LATEST : end].tolist()
    )
    if negative < DROP * LATEST:
        return None
    before = _negative(ratings, slice(max(0, end - TAIL), end - LATEST))
    earlier = int(np.count_nonzero(before))
    if negative / LATEST - earlier / len(before) < DROP:
        return None
    evidence: dict[str, object] = {
        "latest": LATEST,
        "latest_negative": negative,
        "earlier": len(before),
        "earlier_negative": earlier,
    }
    message = ngettext(
        "%(latest_negative)d of the last %(latest)d ratings is negative, "
        "against %(earlier_negative)d of %(earlier)d before.",
        "%(latest_negative)d of the last %(latest)d ratings are negative, "
        "against %(earlier_negative)d of %(earlier)d before.",
        negative,
    )
    return message % evidence, evidence


def new_account_burst(record: ScoredRatings) -> Finding:
    """Warn if the ratee got far more ratings than usual from new or unknown accounts in the last week.

    The check is skipped in a community where most raters are unknown, since a new account then looks like any
    other.
    """
    ratings, end, as_of = record.ratings, record.end, record.context.as_of
    since = as_of - BURST_DAYS * DAY
    if end < BURST_RATINGS or ratings.time[end - BURST_RATINGS] < since:
        return None
    fit = fit_as_of(record.context.fitted, as_of)
    if fit and fit["openness"] > 0.5:
        return None
    rows = slice(max(0, end - TAIL), end)
    proof, time = proven(ratings, rows), ratings.time[rows]
    new, week = proof < SLIGHT, int(time.searchsorted(since))
    count = int(np.count_nonzero(new[week:]))
    # Without a fit, the ratee's own raters must show that standing can be had here.
    if count < BURST_RATINGS or (fit is None and proof.sum() < math.log(2)):
        return None
    usual = int(np.count_nonzero(new[:week])) / max(1.0, float(since - time[0]) / (BURST_DAYS * DAY))
    if count < BURST_TIMES * usual:
        return None
    evidence: dict[str, object] = {
        "days": BURST_DAYS,
        "ratings": len(new) - week,
        "from_new_accounts": count,
        "usual": round(usual, 2),
    }
    message = ngettext(
        "%(from_new_accounts)d of the last %(ratings)d ratings came within %(days)d days "
        "from a new or unknown account.",
        "%(from_new_accounts)d of the last %(ratings)d ratings came within %(days)d days "
        "from new or unknown accounts.",
        count,
    )
    return message % evidence, evidence


def few_raters(record: ScoredRatings) -> Finding:
    """Warn if three raters or fewer supply over 60% of the weight behind the score.

    For a ratee with many ratings, the share is estimated from an evenly spread sample.
    """
    rows, weights = record.local.rows, record.local.weights
    if rows is None or len(rows) < LEAST_RATINGS:
        return None
    sample = slice(None) if len(rows) <= TAIL else (_EVENLY * len(rows)).astype(np.intp)
    rater = record.ratings.rater[rows[sample]]
    order = rater.argsort()
    rater, weights = rater[order], np.ones(len(rater)) if weights is None else weights[sample][order]
    by_rater = np.add.reduceat(weights, np.concatenate(([True], rater[1:] != rater[:-1])).nonzero()[0])
    if len(rows) > TAIL and np.count_nonzero(weights > weights.max() / 10) < LEAST_RATINGS:
        return None  # The weight lies on so few rows that the sample says nothing of it.
    by_rater.sort()
    top, total = float(by_rater[-FEW_RATERS:].sum()), float(by_rater.sum())
    if top <= total * 0.6:
        return None
    few = min(FEW_RATERS, len(by_rater))
    message = ngettext(
        "%(raters)d reviewer decides %(share)s of a score from %(ratings)s ratings.",
        "%(raters)d reviewers decide %(share)s of a score from %(ratings)s ratings.",
        few,
    )
    return (
        message % {"share": f"{top / total:.0%}", "ratings": f"{len(rows):,}", "raters": few},
        {"raters": few, "share": round(top / total, 3), "ratings": len(rows)},
    )


_EVENLY = np.sort(np.arange(TAIL) * (5**0.5 - 1) / 2 % 1)
"""Low-discrepancy sample positions on 0..1. A fixed stride could miss raters who take turns."""


def small_deals(record: ScoredRatings) -> Finding:
    """Warn if the planned deal is at least five times as large as the ratee's largest deal that went well."""
    ratings, end, amount = record.ratings, record.end, record.amount
    if not amount:
        return None
    largest = math.nan
    for start in dict.fromkeys((max(0, end - TAIL), 0)):
        amounts = ratings.amount[start:end][~_negative(ratings, slice(start, end))]
        if (largest := float(np.fmax.reduce(amounts, initial=np.nan))) * DEARER > amount:
            return None
    if math.isnan(largest):
        return None
    message = gettext("The largest deal that went well was for %(largest)s, and you have %(amount)s in mind.")
    return (
        message % {"largest": f"{largest:,.2f}", "amount": f"{amount:,.2f}"},
        {"largest": largest, "amount": amount},
    )


def _negative(ratings: Ratings, rows: slice) -> Mask:
    return np.array([each.polarity < 0 for each in ratings.outcomes], np.bool_)[ratings.outcome[rows]]
