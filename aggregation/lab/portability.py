"""A backtest of whether a ratee's reputation in other communities helps to predict their ratings in one."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from aggregation.lab import metrics
from aggregation.lab.replay import first_tested, just_before
from aggregation.lab.verdicts import judge_records, verdict_table
from aggregation.scoring import Context, Ratings, global_score, local_score, with_standing
from aggregation.scoring.grouping import Grouped
from aggregation.scoring.models.forecast.fitting import fit_once
from aggregation.scoring.ratings import Ints

FEW_RATINGS = 3
PREDICTORS = ("local_score", "global_score", "local_verdict", "verdict")
"""What is compared: the `oras` score and the verdict's chance, each from one community and from all."""


def split_by_rater(community: Ratings, shares: Sequence[float]) -> list[Ratings]:
    """Split one community into several, by assigning each rater, with all their ratings, to one at random.

    `shares` has the relative sizes of the new communities, as in (0.8, 0.2).
    """
    members, code = community.raters
    home = np.random.default_rng(0).choice(len(shares), len(members), p=np.divide(shares, sum(shares)))
    return [community[home[code] == each] for each in range(len(shares))]


def portability(communities: Sequence[Ratings]) -> dict[str, Any]:
    """Measure how much other communities help to predict a newcomer's ratings, as plain JSON data.

    A rating is tested if it is among the last 15% of all, and its ratee had fewer than `FEW_RATINGS` earlier
    ratings in that community. A ratee must have the same member number in every community, and all
    communities weigh the same. The verdict's chance is used even where the level is `unproven`, although
    users are not shown it then.
    """
    weights = {str(number): 1.0 for number in range(len(communities))}
    rows, levels, outcomes, known_elsewhere = [], [], [], 0
    for home, is_negative, records in _tested_ratings(communities):
        scores = {name: local_score(*each) for name, each in records.items()}
        overall = global_score(scores, weights)
        alone, pooled = judge_records(records[home]), judge_records(*records.values())
        rows.append((scores[home].score, overall and overall.score, alone.chance, pooled.chance))
        levels.append(pooled.level)
        outcomes.append(is_negative)
        known_elsewhere += any(
            ratings.until(context.as_of) for name, (ratings, context) in records.items() if name != home
        )
    negative, table = np.array(outcomes, np.bool_), np.array(rows, np.float64).reshape(-1, len(PREDICTORS))
    return {
        "communities": [len(each) for each in communities],
        "tested": len(negative),
        "negatives": int(negative.sum()),
        "known_elsewhere": known_elsewhere,
        "predictors": {
            name: metrics.figures(metrics.filled(scores), negative, np.isnan(scores))
            for name, scores in zip(PREDICTORS, table.T, strict=True)
        },
        "levels": verdict_table(levels, negative),
    }


def _tested_ratings(
    communities: Sequence[Ratings],
) -> Iterator[tuple[str, bool, dict[str, tuple[Ratings, Context]]]]:
    """Yield the ratings to predict, in time order: late ones whose ratee was still new in that community.

    Each item has the community's name, whether the rating is negative, and the inputs for scoring the ratee
    just before it in each community that knows them.
    """
    times = np.sort(np.concatenate([each.time for each in communities]))
    start = times[first_tested(len(times))]
    named = {str(number): with_standing(each) for number, each in enumerate(communities)}
    fitted = {name: fit_once(each.until(just_before(start))) for name, each in named.items()}
    received = {name: _rows_by_ratee(each) for name, each in named.items()}
    tested = sorted(
        (float(each.time[row]), name, int(each.ratee[row]), bool(negative[row]))
        for name, each in named.items()
        for negative in [each.polarity < 0]
        for row in range(each.time.searchsorted(start), len(each))
    )
    for time, home, ratee, is_negative in tested:
        as_of = just_before(time)
        if named[home].time[received[home][ratee]].searchsorted(time) < FEW_RATINGS:
            records = {
                name: (
                    each[received[name][ratee]],
                    Context(as_of=as_of, ratee=(ratee,), fitted=fitted[name], latest=each),
                )
                for name, each in named.items()
                if ratee in received[name]
            }
            yield home, is_negative, records


def _rows_by_ratee(community: Ratings) -> dict[int, Ints]:
    grouped = Grouped(community.ratee)
    return {ratee: grouped.rows_of(ratee) for ratee in grouped.keys.tolist()}
