"""How the verdict fared in a backtest."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from aggregation.lab import metrics
from aggregation.scoring import Context, Ratings, summarise_record
from aggregation.scoring.models.forecast.fits import fit_as_of
from aggregation.scoring.ratings import Mask
from aggregation.scoring.verdict import VERSION, Flag, Level
from aggregation.scoring.verdict.attention import needs_attention
from aggregation.scoring.verdict.chance import forecast_share
from aggregation.scoring.verdict.flags import Question
from aggregation.scoring.verdict.levels import Judgement, judge
from aggregation.scoring.verdict.pooling import pool


def judge_records(*records: tuple[Ratings, Context]) -> Judgement:
    """Judge one ratee's records with equal weights. The result has a chance even if it is `unproven`."""
    summaries = {str(number): summarise_record(*each) for number, each in enumerate(records)}
    return judge(Question(pool(summaries, dict.fromkeys(summaries, 1)), records[0][1].as_of))


def verdict_report(verdicts: Sequence[Judgement], negative: Mask, constant: float) -> dict[str, Any]:
    """Report on the verdicts before the tested ratings. Where there was no chance, `constant` stands in."""
    chance = np.array([each.chance for each in verdicts], np.float64)
    unknown = np.isnan(chance)
    flagged = {flag: np.array([flag in each.flags for each in verdicts], np.bool_) for flag in get_args(Flag)}
    return {
        "version": VERSION,
        "chance": metrics.figures(np.where(unknown, constant, chance), negative, unknown),
        "levels": verdict_table([each.level for each in verdicts], negative),
        "flags": {flag: _row(given, negative) for flag, given in flagged.items() if given.any()},
        "attention": _row(np.array(list(map(needs_attention, verdicts)), np.bool_), negative),
    }


def blend(fitted: Mapping[str, Any] | None) -> dict[str, Any]:
    """Report the forecast's share in the verdict's chance, under the newest of these fits."""
    share = forecast_share(fit_as_of(fitted, np.inf))
    return {"forecast_share": share, "rests_on": "forecast" if share > 0.5 else "plain_record"}


def verdict_table(levels: Sequence[Level], negative: Mask) -> dict[str, dict[str, Any]]:
    """Return, for each level, the counts and shares of the tested ratings before which it was given."""
    return {level: _row(np.array(levels, str) == level, negative) for level in get_args(Level)}


def _row(given: Mask, negative: Mask) -> dict[str, Any]:
    """Count the ratings marked in `given` and the negative ones among them. A share of 0 in 0 is None."""
    ratings, negatives = int(given.sum()), int(negative[given].sum())
    return {
        "ratings": ratings,
        "negatives": negatives,
        "share": ratings / len(negative) if len(negative) else None,
        "negative_share": negatives / ratings if ratings else None,
        "share_of_negatives": negatives / int(negative.sum()) if negative.any() else None,
    }
