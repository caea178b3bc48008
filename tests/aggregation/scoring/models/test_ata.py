import math
import random

import pytest

from aggregation.scoring import InvalidParam, local_score
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    EBAY,
    NEGATIVE,
    NEUTRAL,
    POSITIVE,
    STARS,
    after,
    columns,
    random_community,
    series,
)

F = math.tanh(300 / 400)


def ata(records, outcomes=EBAY, **params):
    return local_score(columns(records, outcomes), after(records), model="ata", params=params).score


@pytest.mark.parametrize(
    ("outcomes", "expected"),
    [
        ([POSITIVE], 0.190545),
        ([POSITIVE] * 10, 0.879238),
        ([POSITIVE] * 10 + [NEGATIVE], 0.711704),
        ([NEUTRAL], 0),
    ],
)
def test_a_seller_at_300_with_different_buyers(outcomes, expected):
    assert ata(series(outcomes, amount=300, role="seller")) == pytest.approx(expected, abs=5e-7)


def test_a_buyer_moves_slower_and_a_deal_without_an_amount_counts_half():
    assert ata(series([POSITIVE], role="buyer")) == pytest.approx(0.5 * 0.1)


def test_a_neutral_rating_does_not_break_a_run_but_the_opposite_one_does():
    first = 0.15
    second = first + (1 - first) * 0.5 * 0.3**2
    third = second - second * 0.15
    outcomes = [POSITIVE, NEUTRAL, POSITIVE, NEGATIVE, POSITIVE]
    assert ata(series(outcomes, rater=7)) == pytest.approx(third + (1 - third) * 0.15)


def test_repeats_can_count_in_full():
    assert ata(series([POSITIVE] * 10, amount=300, rater=7), repeats=False) == pytest.approx(
        0.879238, abs=5e-7
    )


@pytest.mark.parametrize(
    ("rule", "steps"), [("symmetric", [-1, -0.5, 0, 0.5, 1]), ("strict", [-2, -1, -0.5, 0, 1])]
)
def test_each_star_moves_by_its_multiple_of_alpha(rule, steps):
    start = F * 0.3
    for star, step in zip(STARS, steps, strict=True):
        expected = start + (1 - start if step > 0 else start) * F * 0.3 * step
        assert ata(series([STARS[4], star], amount=300), STARS, stars=rule) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["alpha_seller", "alpha_buyer"])
def test_the_strict_rule_refuses_an_alpha_that_could_pass_zero(name):
    with pytest.raises(InvalidParam, match=f"{name}: must be at most 0.5"):
        ata(series([POSITIVE]), stars="strict", **{name: 0.51})


def test_a_whole_step_forgets_everything_before():
    assert ata(series([POSITIVE, NEGATIVE, POSITIVE], amount=[1e9, 1e9, None]), alpha_seller=1) == 0.5


@pytest.mark.parametrize("stars", [None, "symmetric", "strict"])
@pytest.mark.parametrize("params", [{}, {"repeats": False}, {"alpha_seller": 0.5, "alpha_buyer": 0.4}])
def test_it_matches_a_plain_loop(params, stars):
    community = random_community(0)
    draw = random.Random(0)
    long = series(draw.choices(STARS, k=9000), rater=draw.choices(range(500), k=9000), amount=900)
    for own in [long, *([r for r in community.records if r.ratee == member] for member in community.members)]:
        expected = twins.ata(own, stars=stars, **params)[-1]
        assert ata(own, STARS, stars=stars, **params) == pytest.approx(expected)
