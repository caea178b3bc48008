"""How the verdict fared in a backtest."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from aggregation.scoring.models.forecast.fits import fit_as_of
from aggregation.scoring.ratings import Mask
from aggregation.scoring.verdict import Level
from aggregation.scoring.verdict.plain import rests_on_forecast


def rests_on(fitted: Mapping[str, Any] | None) -> str:
    """What the verdict takes its chance from under the newest of these fits."""
    return "forecast" if rests_on_forecast(fit_as_of(fitted, np.inf)) else "plain_record"


def verdict_table(levels: Sequence[Level], negative: Mask) -> dict[str, dict[str, Any]]:
    """For each level, the tested ratings before which it was given. A share of nothing is None."""

    def row(given: Mask) -> dict[str, Any]:
        ratings, negatives = int(given.sum()), int(negative[given].sum())
        return {
            "ratings": ratings,
            "negatives": negatives,
            "share": ratings / len(negative) if len(negative) else None,
            "negative_share": negatives / ratings if ratings else None,
            "share_of_negatives": negatives / int(negative.sum()) if negative.any() else None,
        }

    return {level: row(np.array(levels, str) == level) for level in get_args(Level)}
