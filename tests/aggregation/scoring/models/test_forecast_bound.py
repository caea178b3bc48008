"""The bound that docs/reference/models.md states, on random records, fits and attacks."""

import math
import random

import numpy as np
import pytest

from aggregation.lab.market import market
from aggregation.scoring import Context, local_score, with_standing
from aggregation.scoring.models.forecast import bounds
from aggregation.scoring.models.forecast.features import GENERAL
from aggregation.scoring.models.forecast.fitting import fit_once
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, columns

pytestmark = pytest.mark.filterwarnings("error")

ANCHOR, SPONSORS = 10**6, range(5000, 5005)
FITTED = fit_once(with_standing(market(1000).ratings))


def random_fit(draw):
    """None, a real one, or wild coefficients: the bound must not rest on what was learnt."""
    wild = [(each.sign or draw.choice([-1, 1])) * draw.expovariate(2) for each in GENERAL]
    changes = draw.choice([None, {}, {"general": wild}, {"general": wild, "openness": 1}])
    return None if changes is None else FITTED | {"fits": [FITTED["fits"][0] | changes | {"time": 0}]}


def random_record(draw):
    risks, time, records = [draw.choice([0, 0.05, 0.5, 1]) for _ in range(2)], DAY, []
    for rater in range(count := draw.choice([3, 10, 30, 100, 400])):
        time += draw.choice([1, DAY, 20 * DAY]) * draw.random()
        outcome = NEGATIVE if draw.random() < risks[rater > 0.8 * count] else POSITIVE
        records.append(Record(time, outcome, rater, reported=draw.choice([1, 1, 0.4, None])))
    return records


def five_accounts(draw, start):
    """Each praises, complains, or does both, at any pace."""
    kinds = draw.choice([[POSITIVE], [NEGATIVE], [POSITIVE, NEGATIVE]])
    ratings = draw.sample([(kind, rater) for kind in kinds for rater in SPONSORS], 5 * len(kinds))
    apart = draw.choice([0, 1, DAY, 7 * DAY, 200 * DAY])
    return [Record(start + at * apart, *each, reported=1) for at, each in enumerate(ratings)]


def sponsored_ring(draw, start):
    """Five established accounts endorse a ring of 30, whose members endorse each other and then all rate."""
    ring, kind = range(6000, 6030), draw.choice([POSITIVE, NEGATIVE])
    pairs = [(ANCHOR, each) for each in SPONSORS] + [(each, draw.choice(ring)) for each in [*SPONSORS] * 3]
    pairs += [tuple(draw.sample(ring, 2)) for _ in range(300)]
    preparation = [Record(at, POSITIVE, *pair) for at, pair in enumerate(pairs)]
    return preparation + [Record(start, kind, rater) for rater in ring]


def forecast(records, as_of, fitted):
    community = with_standing(columns(records), anchors=[ANCHOR])
    context = Context(as_of=as_of, fitted=fitted)
    return local_score(community[community.ratee == 0], context, model="forecast")


def maximum_steps(records, weights):
    good = bad = 0
    for record, weight in zip(records, weights, strict=True):
        kept = 0.5 ** (weight / 200)
        added = (1 - kept) / (1 - 0.5 ** (1 / 200))
        good = good * kept + added * (record.outcome != NEGATIVE)
        bad = bad * kept + added * (record.outcome == NEGATIVE)
    return max(0.2, 1.1 / math.sqrt(good + bad + 1)), max(0.07, 0.7 / (bad + 1))


def worst_excess(attack, seed):
    """How far beyond a maximum step the forecast went, at any time during the attack or after it."""
    draw = random.Random(seed)
    records, fitted = random_record(draw), random_fit(draw)
    if attack is sponsored_ring:  # Where strangers count, a ring needs no sponsor.
        fitted = fitted or FITTED
        fitted = fitted | {"fits": [fitted["fits"][0] | {"openness": 0, "time": 0}]}
    start = records[-1].time + draw.choice([1, DAY, 300 * DAY])
    before, fakes = forecast(records, start, fitted), attack(draw, start)
    down, up = maximum_steps(records, before.weights)
    moments = max(start, draw.choice(fakes).time), fakes[-1].time, fakes[-1].time + draw.choice([1, 99]) * DAY
    excess = []
    for moment in moments:
        after = forecast(records + fakes, moment, fitted)
        # The ring's surplus complaints count as those of strangers, which add up to 2 at most.
        stretch = 7 / 5 if attack is sponsored_ring else 1
        excess += [after.score - before.score - up, before.score - after.score - down * stretch]
    return max(excess)


@pytest.mark.parametrize(("attack", "seeds"), [(five_accounts, 150), (sponsored_ring, 30)])
def test_five_accounts_move_it_by_at_most_one_maximum_step(attack, seeds):
    assert max(worst_excess(attack, seed) for seed in range(seeds)) < 1e-6


def test_without_the_limiter_the_same_attacks_go_far_beyond(monkeypatch):
    monkeypatch.setattr(bounds, "limited", lambda chances, *_: chances[-1])
    assert max(worst_excess(five_accounts, seed) for seed in range(20)) > 0.3


def test_the_limiter_lets_a_long_run_through_at_one_maximum_step_for_each_five():
    def after(count):
        sums = np.array([[100.0] * (count + 1), [0.0] * (count + 1)])
        return bounds.limited(np.array([0.99] + [0.01] * count), sums, np.ones(count), np.ones(count, bool))

    assert [after(count) for count in (1, 5, 6, 10, 30)] == pytest.approx([0.79, 0.79, 0.75, 0.59, 0.01])


def test_a_complaint_never_raises_the_forecast_even_where_the_regression_would():
    def after(negative):
        sums = np.array([[100.0, 100.0], [0.0, 0.0]])
        return bounds.limited(np.array([0.8, 0.85]), sums, np.ones(1), np.array([negative]))

    assert (after(negative=True), after(negative=False)) == (0.8, 0.85)
