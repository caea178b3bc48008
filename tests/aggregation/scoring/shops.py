"""Invented communities of shops and one-time buyers, on a scale of two values."""

import numpy as np

from aggregation.lab.synthetic import scale
from aggregation.scoring import Ratings
from aggregation.scoring.ratings import DAY

DAYS = 600


def shops(
    count: int,
    *,
    seed: int = 0,
    per_shop: int = 40,
    log_odds: float = -2.5,
    drift: float = 0.0,
    trend: float = 0.0,
    bursts: bool = False,
    dates: bool = False,
    regulars: float = 0.0,
    core: float = 0.0,
    unnamed: float = 0.0,
) -> Ratings:
    """`count` ratings. Shops are as popular as by Zipf's law, and their `log_odds` of failing vary by 1.3.

    A shop's log-odds swing by `drift` over the months, and everyone's rise by `trend` from start to end.
    With `bursts`, ratings come in sales of about two days. With `dates`, they have no time of day.

    The last three are shares of the ratings: by a small rated core to shops, within that core, and by nobody.
    """
    draw = np.random.default_rng(seed)
    sellers = max(8, count // per_shop)
    members = sellers + np.arange(max(10, sellers * 2 if core > 0.1 else sellers // 5))
    popularity = 1 / (3 + np.arange(sellers))
    ratee = draw.choice(sellers, count, p=popularity / popularity.sum())
    everyone = members[-1] + 1

    day = draw.uniform(0, DAYS, count)
    if bursts:
        sales = (np.arange(12) + draw.random((sellers, 12))) * DAYS / 12
        day = sales[ratee, draw.integers(0, 12, count)] + draw.exponential(2, count)
    within = draw.random(count) < core
    ratee = np.where(within, draw.choice(members, count), ratee)
    day[np.flatnonzero(within)[:10]] = -1  # The core founds the community, and so holds the anchors.

    regular = draw.choice(members, count)
    by_core = (within | (draw.random(count) < regulars)) & (regular != ratee)
    rater = np.where(by_core, regular, everyone + np.arange(count))
    rater[draw.random(count) < unnamed] = -1

    swing = np.sin(day / draw.uniform(20, 80, everyone)[ratee] + draw.uniform(0, 7, everyone)[ratee])
    failing = draw.normal(log_odds, 1.3, everyone)[ratee] + drift * swing + trend * day / DAYS - within
    good = draw.logistic(size=count) > failing
    time = (np.floor(day) if dates else day) * DAY
    return Ratings.of(scale(2), time=time, outcome=good, rater=rater, ratee=ratee)
