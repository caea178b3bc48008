"""Reproductions of Leszczynski and Zakrzewicz's experiments, which score invented traders with `ata`.

The paper gives curves and words but no numbers, so each comparison states the range that we take its words to
mean.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aggregation.lab.report import Comparison, ExperimentResult, Panel
from aggregation.lab.synthetic import rated, scale, scores
from aggregation.scoring.ratings import ROLES, Floats

DEALS = 100


def _trader(negative: Sequence[int] = (), deals: int = DEALS, **columns: Any) -> Floats:
    """Simulate one trader, and return their score under the `ata` model after each deal.

    `negative` has the numbers, from 1, of the deals that get a negative rating. All others go well.
    """
    return scores(rated(~np.isin(np.arange(1, deals + 1), negative) * 1.0, scale(3), **columns), model="ata")


def _panel(title: str, lines: Mapping[str, Floats]) -> Panel:
    return Panel(title, "Deals", "Reputation", np.arange(1, len(next(iter(lines.values()))) + 1), lines)


def _mixed_prices() -> Floats:
    return np.random.default_rng(0).uniform(3, 300, DEALS)


def growth() -> ExperimentResult:
    prices = {"at 300": 300, "at 3 to 300": _mixed_prices(), "at 3": 3}
    sellers, buyers = (
        {name: _trader(amount=price, role=ROLES[role]) for name, price in prices.items()}
        for role in ("seller", "buyer")
    )
    return ExperimentResult(
        [
            Comparison("Sales at 300 to reach 0.8", "several", (sellers["at 300"] < 0.8).sum() + 1, 3, 12),
            Comparison(
                "Purchases at 300 to reach 0.8", "several dozen", (buyers["at 300"] < 0.8).sum() + 1, 24, 72
            ),
            Comparison("A seller after 100 sales at 3", "still low", sellers["at 3"][-1], 0, 0.3),
        ],
        [_panel("Sellers", sellers), _panel("Buyers", buyers)],
    )


def loss() -> ExperimentResult:
    sellers = {
        "at 300": _trader([9, 10, 11], amount=300),
        "at 3 to 300": _trader([17, 18, 19], amount=_mixed_prices()),
        "at 50": _trader([47, 48, 49], amount=50),
    }
    frauds = range(401, 501, 5)
    dibbler = _trader(frauds, 500, amount=np.where(np.isin(np.arange(1, 501), frauds), 300, 3))
    dear, cheap = sellers["at 300"], sellers["at 50"]
    return ExperimentResult(
        [
            Comparison(
                "Share lost to three negatives at 300", "a rapid drop", 1 - dear[10] / dear[7], 1 / 3, 1
            ),
            Comparison(
                "Share lost to three negatives at 50", "a small drop", 1 - cheap[48] / cheap[45], 0, 1 / 6
            ),
            Comparison(
                "400 sales at 3, then 100 with every fifth a fraud at 300", "lost", dibbler[-1], 0, 0.1
            ),
        ],
        [
            _panel("Three negatives in a row", sellers),
            _panel("Cheap sales, then dear frauds", {"seller": dibbler}),
        ],
    )


def repeats() -> ExperimentResult:
    deal = np.arange(1, 21)
    distinct = _trader([9, 10], 20, amount=300)
    returning = _trader([9, 10], 20, amount=300, rater=np.where(np.isin(deal, [1, 2, 3, 9, 10, 12]), 0, deal))

    def step(course: Floats, number: int) -> float:
        before, after = course[number - 2 : number]
        return (after - before) / (1 - before if after > before else before)

    return ExperimentResult(
        [
            Comparison.near(
                f"Step at deal {number}, relative to a new buyer's",
                paper,
                step(returning, number) / step(distinct, number),
                1e-6,
            )
            for number, paper in {2: 0.3, 3: 0.09, 9: 1, 10: 0.3, 12: 1}.items()
        ],
        [_panel("Deals 9 and 10 go badly", {"all buyers differ": distinct, "one buyer returns": returning})],
    )


def stars() -> ExperimentResult:
    given = {
        "description": np.full(40, 5),
        "communication": np.random.default_rng(0).integers(1, 6, 40),
        "delivery": np.repeat([5, 4, 3], [10, 10, 20]),
        "postage": np.repeat([5, 1], [10, 30]),
    }
    found = {
        name: scores(rated((each - 1) / 4, scale(5), amount=300), model="ata", params={"stars": "strict"})
        for name, each in given.items()
    }
    delivery, postage = found["delivery"], found["postage"]
    falls = (1 - postage[10] / postage[9]) / (1 - delivery[20] / delivery[19])
    return ExperimentResult(
        [
            Comparison("Always five stars, after 40 deals", "near 1", found["description"][-1], 0.99, 1),
            Comparison.near("Change over ten ratings of four stars", 0, delivery[19] - delivery[9], 1e-6),
            Comparison.near("Fall at one star, relative to three stars", 4, falls, 1e-6),
            Comparison("Random stars, highest value", "always low", found["communication"].max(), 0, 0.5),
        ],
        [_panel("The strict five-star rule", found)],
    )
