"""Reproductions of Zacharia and Maes's three simulations of the Sporas and Histos models.

Ratings are drawn on the paper's scale of 0.1 to 1, and a draw outside that range is clipped.
"""

from typing import Any

import numpy as np

from aggregation.lab.report import Comparison, ExperimentResult, Panel
from aggregation.lab.synthetic import rated, score, scores
from aggregation.scoring import Context, RatingGraph, Ratings, with_standing
from aggregation.scoring.ratings import Floats
from aggregation.scoring.sporas_rule import D, mark


def _marked(marks: Floats, **columns: Any) -> Ratings:
    return rated((marks - 0.1) / 0.9, **columns)


def _first(reached: Any, counts: Any) -> float:
    return float(counts[reached.argmax()]) if reached.any() else np.nan


def startup() -> ExperimentResult:
    random, users, count = np.random.default_rng(0), 100, 12_000
    real = random.uniform(0.1, 1, users)
    ratee = random.integers(users, size=count)
    rater = (ratee + random.integers(1, users, size=count)) % users
    community = with_standing(_marked(random.normal(real[ratee], 100 / D), rater=rater, ratee=ratee))

    counts = np.arange(100, count + 1, 100)
    received = [community[community.ratee == user] for user in range(users)]
    # Someone who has no rating yet is a newcomer, at 0.
    found = np.nan_to_num(
        [[score(own, Context(as_of=float(n)), model="sporas") for own in received] for n in counts]
    )
    error = np.square(found - real).mean(axis=1)
    shown = dict(zip(["low", "middle", "high"], np.argsort(real)[[10, 50, 90]], strict=True))
    return ExperimentResult(
        [
            Comparison.near(
                "Ratings until the mean square error is below 0.01", 1603, _first(error < 0.01, counts)
            )
        ],
        [
            Panel(
                "All users", "Ratings", "Mean square error", counts, {"sporas": error}, {"equilibrium": 0.01}
            ),
            Panel(
                "Three users",
                "Ratings",
                "Reputation",
                counts,
                {name: D * found[:, user] for name, user in shown.items()},
                {f"{name}, real": D * real[user] for name, user in shown.items()},
            ),
        ],
    )


def turncoat() -> ExperimentResult:
    random, good = np.random.default_rng(0), 300
    real = np.repeat([0.8, 0.3], [good, 2 * good])
    ratings = _marked(random.normal(real, 0.1), reported=random.random(len(real)))
    sporas = scores(ratings, model="sporas", params={"theta": 30})
    mean = mark(scores(ratings, model="mean"))
    fallen = _first(sporas[good:] <= 0.35, np.arange(1, 2 * good + 1))
    return ExperimentResult(
        [
            Comparison("Bad ratings until Sporas is down to 0.35", "under 20", fallen, 0, 20),
            Comparison.near("The plain average at the end", 0.6, mean[-1]),
            Comparison.near("Sporas at the end", 0.3, sporas[-1]),
        ],
        [
            Panel(
                "A seller turns bad",
                "Ratings",
                "R / D",
                ratings.time,
                {"sporas": sporas, "mean": mean},
                {"real": real},
            )
        ],
    )


def collusion() -> ExperimentResult:
    random, deals = np.random.default_rng(0), 100
    a, b, viewer, others = 0, 1, 2, range(3, 3 + deals)
    real = {a: 900 / D, b: 600 / D}
    # The viewer knows the honest raters, and has dealt with neither friend.
    rows = [(0, viewer, other, random.random()) for other in others]
    for deal, other in enumerate(others):
        for ratee, friend in (a, b), (b, a):
            rows += [
                (2 * deal + 1, other, ratee, random.normal(real[ratee], 0.1)),
                (2 * deal + 2, friend, ratee, 1),
            ]
    time, raters, ratees, marks = np.array(rows).T
    community = with_standing(_marked(marks, time=time, rater=raters, ratee=ratees))
    graph = RatingGraph(community)

    findings, panels = [], []
    for name, ratee, paper_mean, paper_histos in ("A", a, 1921, 960), ("B", b, 1781, 619):
        own = community[community.ratee == ratee]
        contexts = [Context(as_of=each, ratee=(ratee,), viewer=(viewer,), graph=graph) for each in own.time]
        histos = D * np.array(
            [score(own, context, model="histos", params={"theta": 30}) for context in contexts]
        )
        mean = D * mark(scores(own, model="mean"))
        findings += [
            Comparison.near(
                f"{name} (really {D * real[ratee]:.0f}) by the plain average", paper_mean, mean[-1]
            ),
            Comparison.near(f"{name} by Histos", paper_histos, histos[-1]),
        ]
        lines = {"histos": histos, "mean": mean}
        panels.append(
            Panel(f"Friend {name}", "Ratings", "Reputation", own.time, lines, {"real": D * real[ratee]})
        )
    return ExperimentResult(findings, panels)
