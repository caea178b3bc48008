"""Invented feedback as plain records, and the way from those to the library's columns."""

import math
import random
from collections import UserDict
from functools import cache, cached_property
from typing import NamedTuple

from aggregation.scoring import Context, Outcome, RatingGraph, Ratings, fit, with_standing
from aggregation.scoring.ratings import DAY, ROLES
from tests import otc


def scale(low, high):
    values = {step: (step - low) / (high - low) for step in range(low, high + 1)}
    return tuple(Outcome(str(step), v, (v > 0.5) - (v < 0.5)) for step, v in values.items())


EBAY = (Outcome("positive", 1.0, 1), Outcome("neutral", 0.5, 0), Outcome("negative", 0.0, -1))
POSITIVE, NEUTRAL, NEGATIVE = EBAY
STARS = scale(1, 5)
TEN = scale(0, 9)
"""Step k has Sporas's W = (k + 1) / 10."""
OTC = scale(-10, 10)


class Record(NamedTuple):
    time: float
    outcome: Outcome
    rater: int | None = None
    ratee: int = 0
    amount: float | None = None
    role: str | None = None
    reported: float | None = None


def columns(records, outcomes=EBAY):
    index = {outcome: position for position, outcome in enumerate(outcomes)}
    return Ratings.of(
        outcomes,
        time=[each.time for each in records],
        outcome=[index[each.outcome] for each in records],
        rater=[-1 if each.rater is None else each.rater for each in records],
        ratee=[each.ratee for each in records],
        amount=[math.nan if each.amount is None else each.amount for each in records],
        role=[ROLES.get(each.role, 0) for each in records],
        reported=[math.nan if each.reported is None else each.reported for each in records],
    )


def series(outcomes, **fields):
    """One rating a day from day 1. A field is one value for all, or a list."""
    return [
        Record(day * DAY, outcome, **{k: v[day - 1] if isinstance(v, list) else v for k, v in fields.items()})
        for day, outcome in enumerate(outcomes, 1)
    ]


def web(*edges):
    """One rating a day from day 1, each given as (rater, ratee, step on the scale TEN)."""
    return [Record(day * DAY, TEN[step], rater, ratee) for day, (rater, ratee, step) in enumerate(edges, 1)]


def after(records):
    return Context(as_of=max(each.time for each in records))


class LazyFit(UserDict):
    """Fitted only if a model reads it."""

    def __init__(self, ratings):
        self.ratings = ratings

    @cached_property
    def data(self):
        return fit(self.ratings)


class Community:
    def __init__(self, records, outcomes=STARS):
        self.records = sorted(records, key=lambda each: each.time)
        self.members = sorted({each.ratee for each in records})
        self.ratings = with_standing(columns(records, outcomes))
        self.graph = RatingGraph(self.ratings)
        self.known = {"graph": self.graph, "fitted": LazyFit(self.ratings), "latest": self.ratings}

    def ask(self, ratee, viewer=(), as_of=None, **known):
        """The first two arguments of `local_score`. `ratee` and `viewer` are one account, or a tuple."""
        ratee, viewer = (each if isinstance(each, tuple) else (each,) for each in (ratee, viewer))
        as_of = self.records[-1].time if as_of is None else as_of
        rows = sum(self.ratings.ratee == account for account in ratee) > 0
        return self.ratings[rows], Context(as_of=as_of, ratee=ratee, viewer=viewer, **self.known | known)


def random_records(seed, count=300, members=25, ties=True):
    """Sparse member numbers, a few busy members, repeated pairs, unnamed raters and missing fields."""
    draw = random.Random(seed)
    numbers = [draw.getrandbits(63) for _ in range(members)]
    activity = [1 / (rank + 2) for rank in range(members)]
    records, time = [], 0.0
    while len(records) < count:
        rater, ratee = draw.choices(numbers, activity, k=2)
        if rater == ratee:
            continue
        time += draw.choice([0, 0.5, 1, 3] if ties else [0.5, 1, 3]) * DAY
        records.append(
            Record(
                time,
                draw.choices(STARS, [2, 1, 1, 2, 5])[0],
                rater if draw.random() < 0.9 else None,
                ratee,
                draw.choice([None, 0.0, draw.uniform(1, 900), draw.uniform(1, 900)]),
                draw.choice([None, "seller", "seller", "buyer"]),
                draw.choice([None, None, None, 0.0, draw.random(), draw.random()]),
            )
        )
    return records


@cache
def random_community(seed, **shape):
    return Community(random_records(seed, **shape))


@cache
def otc_community():
    return Community([Record(time, OTC[step + 10], a, b) for a, b, step, time in otc.rows()], OTC)


OTC_MOST_RATED = 35
