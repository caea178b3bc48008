"""The backtest: how well each model would have predicted a community's latest ratings from earlier ones."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from aggregation.lab import metrics
from aggregation.lab.replay import first_tested, just_before, questions
from aggregation.lab.stuffing import stuffed
from aggregation.lab.verdicts import blend, judge_records, verdict_report
from aggregation.scoring import MODELS, Ratings, local_score, with_standing
from aggregation.scoring.models.forecast.fitting import fit_once
from aggregation.scoring.params import Number
from aggregation.scoring.ratings import Floats, Ints, Mask
from aggregation.scoring.registry import model_named
from aggregation.scoring.verdict.levels import Judgement

MOST_TESTED = Number(default=None, low=1, high=10**9, whole=True, label="Most tested ratings")
WORK_PER_TEST = 20_000
"""If the tested ratees average more ratings than this, the sample shrinks in proportion to bound the time."""


class Predictions(NamedTuple):
    rows: Ints
    """The community's rows that were tested, ascending."""
    negative: Mask
    scores: Mapping[str, Floats]
    """Each model's score before each tested rating. A missing one is the mean of the model's earlier ones."""
    no_data: Mapping[str, Mask]
    constant: float
    """The baseline's prediction: the share of the untested ratings that are not negative."""
    verdicts: Sequence[Judgement]
    """The verdict before each tested rating. Empty unless they were asked for."""
    fitted: Mapping[str, Any] | None
    suspect: int
    """How many ratings were not tested, because they look like ballot stuffing."""


def backtest(
    community: Ratings,
    models: Iterable[str] | None = None,
    *,
    personal: bool = False,
    anchors: Sequence[int] = (),
    most_tested: int | None = None,
) -> dict[str, Any]:
    """Report, as JSON data, how well the models and the verdict predict the last 15% of the ratings."""
    return summarise(
        predict(community, models, personal=personal, anchors=anchors, most_tested=most_tested, verdicts=True)
    )


def predict(
    community: Ratings,
    models: Iterable[str] | None = None,
    *,
    personal: bool = False,
    anchors: Sequence[int] = (),
    most_tested: int | None = None,
    verdicts: bool = False,
) -> Predictions:
    """Predict each of the community's last 15% of ratings, by scoring its ratee from earlier ratings only.

    `most_tested` limits the work to a random sample of that many. With `personal`, each score is computed as
    if the rating's rater had asked, and the default `models` include those that depend on who asks.
    """
    names = chosen_models(models, personal=personal)
    most, community = MOST_TESTED.clean("most_tested", most_tested), with_standing(community, anchors=anchors)
    suspect = stuffed(community, first := first_tested(len(community)))
    rows = _sampled(community, first + np.flatnonzero(~suspect), most)
    scores = {name: np.full(len(rows), np.nan) for name in names}
    judged: dict[int, Judgement] = {}
    fitted, constant = None, 0.5
    if len(rows):
        trained = community.until(just_before(community.time[first]))
        fitted, constant = fit_once(trained), float((trained.polarity >= 0).mean()) if trained else 0.5
        for place, ratings, context in questions(community, rows, fitted, personal=personal):
            for name in names:
                if (score := local_score(ratings, context, model=name).score) is not None:
                    scores[name][place] = score
            if verdicts:
                judged[place] = judge_records((ratings, context))
    return Predictions(
        rows,
        community.polarity[rows] < 0,
        {name: metrics.filled(each) for name, each in scores.items()},
        {name: np.isnan(each) for name, each in scores.items()},
        constant,
        [judged[place] for place in sorted(judged)],
        fitted,
        int(suspect.sum()),
    )


def summarise(predictions: Predictions) -> dict[str, Any]:
    """Turn a backtest's predictions into a report of their accuracy, such as each model's AUC, as JSON data.

    `predictions` must come from `predict(..., verdicts=True)`.
    """
    negative = predictions.negative
    constant = metrics.figures(
        np.full(len(negative), predictions.constant), negative, np.zeros_like(negative)
    )
    return {
        "tested": len(negative),
        "negatives": int(negative.sum()),
        "suspect": predictions.suspect,
        "models": {
            name: metrics.figures(score, negative, predictions.no_data[name])
            for name, score in predictions.scores.items()
        },
        "constant": {"chance": predictions.constant, **constant},
        "verdict": verdict_report(predictions.verdicts, negative, predictions.constant)
        | blend(predictions.fitted),
    }


def chosen_models(models: Iterable[str] | None, *, personal: bool = False) -> list[str]:
    if models is None:
        return [name for name, model in MODELS.items() if personal or not model.personal]
    return [model_named(name).name for name in dict.fromkeys(models)]


def _sampled(community: Ratings, rows: Ints, most: int | None) -> Ints:
    if most is None or not len(rows):
        return rows
    ratees, counts = np.unique(community.ratee, return_counts=True)
    usual_history = counts[ratees.searchsorted(community.ratee[rows])].mean()
    count = min(most, len(rows), max(1, round(most * WORK_PER_TEST / usual_history)))
    return np.sort(np.random.default_rng(0).choice(rows, count, replace=False))
