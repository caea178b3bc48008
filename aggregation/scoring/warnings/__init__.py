"""Warnings to show beside a score, about things that it hides, such as a recent drop in the ratings.

To add one, write its check and list it in `ON_RECORD` (for one community) or `ON_RESULT` (for all together).
"""

from collections.abc import Callable, Mapping

from aggregation.scoring.combine import GlobalScore
from aggregation.scoring.local import LocalScore
from aggregation.scoring.model import Context
from aggregation.scoring.ratings import Ratings
from aggregation.scoring.warnings import record, result
from aggregation.scoring.warnings.warning import Finding, ScoredRatings, Scores, ScoreWarning

__all__ = ["ON_RECORD", "ON_RESULT", "ScoreWarning", "warnings_for", "warnings_for_result"]

ON_RECORD: Mapping[str, Callable[[ScoredRatings], Finding]] = {
    "recent_drop": record.recent_drop,
    "new_account_burst": record.new_account_burst,
    "few_raters": record.few_raters,
    "small_deals": record.small_deals,
}
ON_RESULT: Mapping[str, Callable[[Scores], Finding]] = {
    "communities_disagree": result.communities_disagree,
    "too_little_data": result.too_little_data,
}


def warnings_for(
    ratings: Ratings, context: Context, local: LocalScore, *, amount: float | None = None
) -> list[ScoreWarning]:
    """Return the warnings about a ratee's score in one community, such as that a few raters decide it.

    `local` is the result of `local_score` for the same `ratings`. `amount` is the size of the planned deal,
    in the currency of the ratings.
    """
    seen = ScoredRatings(
        ratings, int(ratings.time.searchsorted(context.as_of, "right")), context, local, amount
    )
    return [ScoreWarning(code, *found) for code, check in ON_RECORD.items() if (found := check(seen))]


def warnings_for_result(scores: Scores, overall: GlobalScore | None) -> list[ScoreWarning]:
    """Return the warnings about a ratee's communities taken together, such as that their scores disagree.

    `scores` has the score in each community, and `overall` is the result of `global_score` for them.
    """
    counted = {name: scores[name] for name in overall.shares} if overall else {}
    return [ScoreWarning(code, *found) for code, check in ON_RESULT.items() if (found := check(counted))]
