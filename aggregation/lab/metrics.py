"""Metrics of how well scores predicted ratings. A good model gives a low score before a negative rating."""

from typing import Any, TypedDict

import numpy as np

from aggregation.scoring.interval import Z_90
from aggregation.scoring.ratings import Floats, Mask

BINS = 10
LEAST_CHANCE = 1e-6
"""The floor on a chance in the log loss, which would otherwise be infinite for a wrong score of 0 or 1."""


class Bin(TypedDict):
    count: int
    predicted: float
    observed: float
    """The share of ratings that were not negative."""


def figures(score: Floats, negative: Mask, no_data: Mask) -> dict[str, Any]:
    """Return every measure of how well `score` predicted the negative ratings, such as AUC, as JSON data.

    A measure that is undefined for these ratings is None. `no_data` marks where the model gave no score.
    """
    return {
        "auc": auc(score, negative),
        "auc_interval": auc_interval(score, negative),
        "average_precision": average_precision(score, negative),
        "brier": brier(score, negative) if len(score) else None,
        "log_loss": log_loss(score, negative) if len(score) else None,
        "no_data": float(no_data.mean()) if len(score) else None,
        "calibration": calibration(score, negative),
    }


def filled(scores: Floats) -> Floats:
    """Return `scores` with each NaN replaced by the mean of the scores before it, or by 0.5 at the start."""
    known = ~np.isnan(scores)
    so_far = known.cumsum()
    average = np.where(so_far > 0, np.nancumsum(scores) / np.maximum(so_far, 1), 0.5)
    return np.where(known, scores, average)


def auc(score: Floats, negative: Mask) -> float | None:
    """Return the area under the ROC curve, or None if all ratings are of one kind.

    It is the chance that a negative rating had a lower score than another rating. Ties count half.
    """
    if negative.all() or not negative.any():
        return None
    return float(_share_below(score[~negative], score[negative]).mean())


def auc_interval(score: Floats, negative: Mask) -> list[float] | None:
    """Return the AUC's 90% interval (DeLong et al., 1988), or None without two ratings of each kind."""
    lows, others = score[negative], score[~negative]
    if min(len(lows), len(others)) < 2:
        return None
    placements = _share_below(others, lows), _share_below(lows, others)
    half = Z_90 * np.sqrt(sum(each.var(ddof=1) / len(each) for each in placements))
    return [float(np.clip(placements[0].mean() + side, 0, 1)) for side in (-half, half)]


def _share_below(scores: Floats, others: Floats) -> Floats:
    """Return, for each of `scores`, the share of `others` that are lower. Ties count half."""
    others = np.sort(others)
    return (others.searchsorted(scores) + others.searchsorted(scores, "right")) / (2 * len(others))


def average_precision(score: Floats, negative: Mask) -> float | None:
    """Return the average precision of using low scores to find the negative ratings, or None without any."""
    if not negative.any():
        return None
    lows = np.sort(score[negative])
    return float((lows.searchsorted(lows, "right") / np.sort(score).searchsorted(lows, "right")).mean())


def brier(score: Floats, negative: Mask) -> float:
    """The mean squared error of the score, read as the chance that the rating is not negative."""
    return float(np.square(score - ~negative).mean())


def log_loss(score: Floats, negative: Mask) -> float:
    """Return the log loss: the mean of -log(p), where p is the chance given to what really happened."""
    return float(-np.log(np.maximum(np.where(negative, 1 - score, score), LEAST_CHANCE)).mean())


def calibration(score: Floats, negative: Mask) -> list[Bin]:
    """Return a calibration table, which compares scores with the share of ratings that then were good.

    The scores are put in ten bins (0 to 0.1, and so on), and empty bins are left out.
    """
    place = np.minimum((score * BINS).astype(int), BINS - 1)
    return [
        Bin(
            count=int(rows.sum()),
            predicted=float(score[rows].mean()),
            observed=float((~negative[rows]).mean()),
        )
        for rows in (place == each for each in np.unique(place))
    ]
