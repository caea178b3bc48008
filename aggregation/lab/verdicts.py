"""The part of a backtest's report that shows how well the verdict predicted negative ratings."""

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
    """Return the verdict's level, chance and flags for one ratee, from their ratings in each community.

    All communities weigh the same. Unlike a `Verdict`, the result keeps its chance at the level `unproven`.
    """
    summaries = {str(number): summarise_record(*each) for number, each in enumerate(records)}
    return judge(Question(pool(summaries, dict.fromkeys(summaries, 1)), records[0][1].as_of))


def verdict_report(verdicts: Sequence[Judgement], negative: Mask, constant: float) -> dict[str, Any]:
    """Report how well the `verdicts` predicted which of a backtest's ratings were `negative`, as JSON data.

    Each verdict dates from just before its rating. Where one has no chance, because the ratee had no ratings
    yet, `constant` is used as its prediction.
    """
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
    """Report how much of the verdict's chance comes from the `forecast` model, as it was last fitted."""
    share = forecast_share(fit_as_of(fitted, np.inf))
    return {"forecast_share": share, "rests_on": "forecast" if share > 0.5 else "plain_record"}


def verdict_table(levels: Sequence[Level], negative: Mask) -> dict[str, dict[str, Any]]:
    """Return, for each verdict level, how many tested ratings followed it and how many were negative."""
    return {level: _row(np.array(levels, str) == level, negative) for level in get_args(Level)}


def _row(given: Mask, negative: Mask) -> dict[str, Any]:
    """Return one row of a report: how many ratings the mask `given` marks, and how many of them are negative.

    The row also has those counts as shares. A share whose denominator is 0 is None.
    """
    ratings, negatives = int(given.sum()), int(negative[given].sum())
    return {
        "ratings": ratings,
        "negatives": negatives,
        "share": ratings / len(negative) if len(negative) else None,
        "negative_share": negatives / ratings if ratings else None,
        "share_of_negatives": negatives / int(negative.sum()) if negative.any() else None,
    }
