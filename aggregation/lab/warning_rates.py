"""How often each warning is raised just before a negative rating, and just before a positive one."""

from typing import Any

import numpy as np

from aggregation.lab.replay import first_tested, questions
from aggregation.scoring import Ratings, fit, global_score, local_score, with_standing
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.ratings import Ints, Mask
from aggregation.scoring.warnings import ON_RECORD, ON_RESULT, warnings_for, warnings_for_result

CODES = [*ON_RECORD, *ON_RESULT]


def warning_rates(community: Ratings, venue: Ints | None = None) -> dict[str, Any]:
    """Measure how often each score warning would have been shown before a negative and a positive rating.

    The result is plain JSON data, with separate figures for the first 85% of the ratings and the last 15%. A
    rating counts if its ratee had been rated before, but not by this rater: regular customers need no
    warning. Scores use the default settings and the coming deal's amount. `venue` gives each rating a
    community number, for the warnings that compare communities.
    """
    community = with_standing(community)
    rows, received = np.arange(len(community)), Grouped(community.ratee)
    fired, rated = np.zeros((len(rows), len(CODES)), np.bool_), np.zeros(len(rows), np.bool_)
    for row, ratings, context in questions(community, rows, fit(community)):
        if not ratings:
            continue
        local, amount = local_score(ratings, context), float(community.amount[row])
        scores = {"": local}
        if venue is not None:
            where = venue[received.rows_of(context.ratee[0])[: len(ratings)]]
            scores = {str(each): local_score(ratings[where == each], context) for each in np.unique(where)}
        found = warnings_for(ratings, context, local, amount=None if np.isnan(amount) else amount)
        found += warnings_for_result(scores, global_score(scores, dict.fromkeys(scores, 1)))
        fired[row, [CODES.index(each.code) for each in found]] = rated[row] = True

    rated[community.repeats()[1]] = False
    early, polarity = rows < first_tested(len(rows)), community.polarity
    return {
        name: _rates(fired[part & rated & (polarity < 0)], fired[part & rated & (polarity > 0)])
        for name, part in (("first", early), ("last", ~early))
    }


def _rates(before_negative: Mask, before_positive: Mask) -> dict[str, Any]:
    def share(fired: Mask) -> float | None:
        return float(fired.mean()) if len(fired) else None

    return {
        "negatives": len(before_negative),
        "positives": len(before_positive),
        "warnings": {
            code: {
                "before_negative": share(before_negative[:, at]),
                "before_positive": share(before_positive[:, at]),
            }
            for at, code in enumerate(CODES)
        },
    }
