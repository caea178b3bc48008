"""Reproductions of Dellarocas's results on how far unfair ratings can shift a score, with simulated raters.

His rating scale runs from 0 to 9.
"""

from typing import Any

import numpy as np

from aggregation.lab.report import Comparison, ExperimentResult, Panel
from aggregation.lab.synthetic import rated, scale, score
from aggregation.scoring import Context
from aggregation.scoring.ratings import DAY, Floats

TOP = 9
RATERS = 110_000
SHARES = np.array([0.09, 0.18, 0.27, 0.36, 0.45])
ELEVENTHS = np.arange(1, 6) / 11

FIGURE_2 = {
    0: [0.81, 1.62, 2.43, 3.24, 4.05],
    2: [0.63, 1.26, 1.89, 2.52, 3.15],
    4: [0.45, 0.90, 1.35, 1.80, 2.25],
    6: [0.27, 0.54, 0.81, 1.08, 1.35],
    8: [0.09, 0.18, 0.27, 0.36, 0.45],
}
"""How far unfair raters shift the mean in the paper: by the fair ratings' mean, for each of `SHARES`."""
FIGURE_4 = {
    0.25: [0.03, 0.07, 0.12, 0.20, 0.35],
    0.5: [0.06, 0.14, 0.24, 0.40, 0.69],
    0.75: [0.09, 0.21, 0.37, 0.59, 1.04],
    1: [0.13, 0.28, 0.49, 0.79, 1.38],
}
"""How far unfair raters shift the median in the paper, by the fair ratings' standard deviation."""
MARGIN = 0.02
"""The accepted gap to the paper, which covers its rounding, our scale's step and the sampling error."""


def _biases(model: str, mean: float, deviation: float, shares: Floats) -> Floats:
    """Return how far the score rises when each of these `shares` of the raters gives the top rating."""
    fair = np.random.default_rng(0).normal(mean, deviation, RATERS) / TOP
    stuffed = [np.where(np.arange(RATERS) < round(share * RATERS), 1, fair) for share in shares]
    return TOP * (
        np.array([score(rated(each), model=model) for each in stuffed]) - score(rated(fair), model=model)
    )


def _column(words: str, paper: list[float], ours: Floats) -> list[Comparison]:
    return [
        Comparison.near(f"Bias at {share:.0%} unfair, {words}", printed, found, MARGIN)
        for share, printed, found in zip(SHARES, paper, ours, strict=True)
    ]


def _gap(what: str, paper: dict[Any, list[float]], ours: dict[Any, Floats]) -> Comparison:
    return Comparison(what, "0", max(np.abs(ours[key] - paper[key]).max() for key in paper), 0, MARGIN)


def _panel(title: str, words: str, paper: dict[Any, list[float]], ours: dict[Any, Floats]) -> Panel:
    lines = {f"{words} {key}": each for key, each in ours.items()}
    printed = {f"paper, {key}": each for key, each in paper.items()}
    return Panel(title, "Unfair raters, %", "Bias on 0..9", 100 * SHARES, lines, printed)


def mean_bias() -> ExperimentResult:
    # The fair ratings have no spread: it cannot change the bias, and the scale would clip it.
    ours = {mean: _biases("mean", mean, 0, SHARES) for mean in FIGURE_2}
    return ExperimentResult(
        [*_column("fair mean 4", FIGURE_2[4], ours[4]), _gap("Largest gap in all 25 cells", FIGURE_2, ours)],
        [_panel("The mean", "fair mean", FIGURE_2, ours)],
    )


def median_bias() -> ExperimentResult:
    ours, at_elevenths = (
        {deviation: _biases("median", TOP / 2, deviation, shares) for deviation in FIGURE_4}
        for shares in (SHARES, ELEVENTHS)
    )
    return ExperimentResult(
        [
            *_column("sigma 1", FIGURE_4[1], ours[1]),
            _gap("Largest gap in all 20 cells, with the shares read as 1/11 to 5/11", FIGURE_4, at_elevenths),
        ],
        [_panel("The median", "sigma", FIGURE_4, ours)],
    )


def flooding() -> ExperimentResult:
    """Measure how many unfair ratings get past the filter that drops a ratee's most frequent raters.

    A tenth of 1,000 buyers are unfair. They rate 1 and the others 0, so the mean score equals the share of
    unfair ratings among those that remain.
    """
    random, buyers, unfair, days, window = np.random.default_rng(0), 1000, 100, 100, 20
    fair = np.repeat(np.arange(unfair, buyers), random.integers(1, 101, buyers - unfair))
    fair_days = random.uniform(0, days, len(fair))

    def share(each: int, first_day: float, **filters: float) -> float:
        flood = np.repeat(np.arange(unfair), each)
        rater = np.concatenate([fair, flood])
        time = DAY * np.concatenate([fair_days, random.uniform(first_day, days, len(flood))])
        ratings = rated(rater < unfair, scale(2), rater=rater, time=time)
        return score(
            ratings, Context(as_of=days * DAY), model="mean", filters={"window_days": window, **filters}
        )

    counts = range(4, 201, 4)
    lines = {
        "no frequency filter": np.array([share(each, 0) for each in counts]),
        "filtered": np.array([share(each, 0, frequency=0.1) for each in counts]),
        "filtered, flood timed to the window": np.array(
            [share(each, days - window, frequency=0.1) for each in counts]
        ),
    }
    _, steady, timed = lines.values()
    return ExperimentResult(
        [
            Comparison("Highest unfair share, steady flood", "at most about 0.2", steady.max(), 0, 0.22),
            Comparison(
                "Highest unfair share, flood timed to the window", "at most about 0.2", timed.max(), 0, 0.22
            ),
        ],
        [
            Panel(
                "Flooding, 10% unfair raters",
                "Ratings by each unfair rater",
                "Unfair share",
                counts,
                lines,
                {"2 delta": 0.2},
            )
        ],
    )
