"""Rasmusson and Janson's simulated market: buyers who choose by price, against buyers who recall cheats.

A cheat delivers nothing, and so can undercut an honest seller. Whoever runs out of money leaves the market.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from aggregation.lab.report import Comparison, ExperimentResult, Panel
from aggregation.lab.synthetic import rated, scale, score
from aggregation.scoring import Context
from aggregation.scoring.models.personal.favourite import STRANGER
from aggregation.scoring.ratings import Floats

BUYERS, SELLERS, ROUNDS, STALLS = 40, 20, 100, 5
WORTH, COST, RENT = 1.5, 0.5, 0.4
"""What the good is worth to a buyer, what it costs to make, and what a seller pays each round."""
BUYER_MONEY, SELLER_MONEY = 30.0, 5.0
DELIVERED_OR_NOT = scale(2)


class Course(NamedTuple):
    """The results of one simulated market: each field holds a share from 0 to 1 for every round."""

    good_deals: Floats
    cheats: Floats
    solvent_buyers: Floats


def trade(*, remember: bool, seed: int = 0) -> Course:
    random = np.random.default_rng(seed)
    cheats = np.arange(SELLERS) < SELLERS // 4
    price = random.uniform(0.8, 1.2, SELLERS) - 0.3 * cheats
    purse, till = np.full(BUYERS, BUYER_MONEY), np.full(SELLERS, SELLER_MONEY)
    liking = np.full((BUYERS, SELLERS), STRANGER)
    outcomes: dict[tuple[int, int], list[bool]] = defaultdict(list)
    course = np.full((3, ROUNDS), np.nan)
    for now in range(ROUNDS):
        buyers, sellers = np.flatnonzero(purse > 0), np.flatnonzero(till > 0)
        course[2, now] = len(buyers) / BUYERS
        if not len(buyers) or not len(sellers):
            continue
        good = 0
        for buyer in buyers.tolist():
            stalls = random.permutation(sellers)[:STALLS]
            seller = int(stalls[np.lexsort((price[stalls], -liking[buyer, stalls]))[0]])
            delivered = not cheats[seller]
            good += delivered
            purse[buyer] += WORTH * delivered - price[seller]
            till[seller] += price[seller] - COST * delivered
            if remember:
                outcomes[buyer, seller].append(delivered)
                liking[buyer, seller] = _favourite(outcomes[buyer, seller])
        till[sellers] -= RENT
        course[:2, now] = good / len(buyers), cheats[sellers].mean()
    return Course(*course)


def _favourite(outcomes: list[bool]) -> float:
    buyer, seller = 1, 2
    context = Context(as_of=len(outcomes), viewer=(buyer,), ratee=(seller,))
    return score(rated(outcomes, DELIVERED_OR_NOT, rater=buyer, ratee=seller), context, model="favourite")


def market() -> ExperimentResult:
    by_price, by_memory = trade(remember=False), trade(remember=True)

    def change(shares: Floats) -> float:
        known = shares[~np.isnan(shares)]
        return float(known[-1] - known[0])

    bankrupt = BUYERS * (1 - by_price.solvent_buyers[-1])
    titles = ["Deals that went well", "Cheats among the sellers", "Buyers still solvent"]
    return ExperimentResult(
        [
            Comparison(
                "By price: change in the share of good deals", "falls", change(by_price.good_deals), -1, -0.1
            ),
            Comparison(f"By price: bankrupt buyers, of {BUYERS}", "several", bankrupt, 3, BUYERS),
            Comparison(
                "With memory: change in the share of cheats", "falls", change(by_memory.cheats), -1, -0.1
            ),
            Comparison(
                "With memory: lowest share of good deals in the second half",
                "high and stable",
                by_memory.good_deals[ROUNDS // 2 :].min(),
                0.9,
                1,
            ),
        ],
        [
            Panel(title, "Round", "Share", np.arange(1, ROUNDS + 1), {"price alone": one, "favourite": other})
            for title, one, other in zip(titles, by_price, by_memory, strict=True)
        ],
    )
