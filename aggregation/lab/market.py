"""Simulated communities in which each seller's true chance of a bad deal is known, for testing the models."""

from typing import NamedTuple

import numpy as np

from aggregation.lab.synthetic import scale
from aggregation.scoring import Ratings
from aggregation.scoring.ratings import DAY, Floats, Ints

DAYS = 1000
RATINGS_PER_SELLER = 50
TURNCOATS, TURNED_RISK = 0.15, 0.7


class Market(NamedTuple):
    ratings: Ratings
    risk: Floats
    """Each rating's true chance of being negative."""
    venue: Ints
    """Each rating's community, 0 or 1, for experiments that need two."""


def market(
    count: int = 10_000,
    *,
    seed: int = 0,
    mutual: bool = True,
    bursts: bool = False,
    steps: int = 5,
    risk: float = 0.08,
) -> Market:
    """Simulate a community with `count` ratings on a scale of `steps` values, in which sellers come and go.

    `risk` is the sellers' mean chance of a bad deal. In a `mutual` community, most buyers are sellers who
    were rated a short while before. Otherwise buyers are never rated. With `bursts`, a seller's ratings come
    on a few days, many at one moment.

    Some sellers turn bad late in their career. Such a seller has an even chance of each of three tricks:
    having two friends supply most of the earlier ratings, moving to a second community on turning bad, and
    making deals twenty times as large from then on.
    """
    draw = np.random.default_rng(seed)
    sellers = max(5, count // RATINGS_PER_SELLER)
    activity = draw.lognormal(0, 1, sellers)
    seller = draw.choice(sellers, count, p=activity / activity.sum())
    career = draw.random(count)
    if bursts:
        career = (np.floor(career * 8) + draw.integers(0, 4, count) / 1000) / 8
    joined, stays = draw.uniform(0, DAYS, sellers), draw.uniform(DAYS / 10, DAYS / 2, sellers)
    # Careers that would run past the end wrap around, so that the community is equally busy throughout.
    time = (joined[seller] + career * stays[seller]) % DAYS * DAY
    order = np.argsort(time, kind="stable")
    time, seller, career = time[order], seller[order], career[order]

    chance = (draw.beta(0.5, 0.5 / risk - 0.5, sellers) if risk else np.zeros(sellers))[seller]
    turns = np.where(draw.random(sellers) < (TURNCOATS if risk else 0), draw.uniform(0.5, 1, sellers), np.inf)
    turned = career > turns[seller]
    has_friends, moves, goes_big = (np.isfinite(turns) & (draw.random((3, sellers)) < 0.5))[:, seller]
    by_friend = has_friends & ~turned & (draw.random(count) < 0.7)
    chance = np.where(turned, TURNED_RISK, chance * ~by_friend)
    extreme = draw.integers(0, steps // 2, count) * (draw.random(count) < 0.4)
    outcome = np.where(draw.random(count) < chance, extreme, steps - 1 - extreme)

    rater = sellers + draw.integers(0, count, count)
    if mutual:
        lately = seller[(np.arange(count) * draw.uniform(0.8, 1, count)).astype(int)]
        rater = np.where((draw.random(count) < 0.9) & (lately != seller), lately, rater)
    rater = np.where(by_friend, sellers + count + 2 * seller + draw.integers(0, 2, count), rater)
    amount = (
        draw.lognormal(4, 1, sellers)[seller] * draw.lognormal(0, 0.7, count) * (1 + 19 * (goes_big & turned))
    )
    ratings = Ratings.of(scale(steps), time=time, outcome=outcome, rater=rater, ratee=seller, amount=amount)
    return Market(ratings, chance, np.where(moves, turned, draw.integers(0, 2, count)))


def ordinary_market(count: int = 6_000, *, seed: int = 0, risk: float = 0.005) -> Ratings:
    """Simulate ratings of equally good sellers by one-time buyers, on a scale of five stars."""
    draw = np.random.default_rng(seed)
    sellers = max(5, count // (2 * RATINGS_PER_SELLER))
    return Ratings.of(
        scale(5),
        time=np.sort(draw.uniform(0, DAYS * DAY, count)),
        outcome=np.where(draw.random(count) < risk, 0, 4),
        rater=sellers + np.arange(count),
        ratee=draw.integers(0, sellers, count),
    )
