import random

import numpy as np
import pytest

from aggregation.scoring.verdict.change_point import record_risk
from tests.aggregation.scoring import twins


def assess(signs, usual):
    return record_risk(np.ones(len(signs)), np.flatnonzero([sign == "-" for sign in signs]), usual)


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_a_plain_loop(seed):
    dice = random.Random(seed)
    spells = [(dice.choice([0, 0.02, 0.2, 0.9]), dice.choice([4, 20, 100, 280])) for _ in range(2)]
    signs = "".join("-" if dice.random() < rate else "+" for rate, count in spells for _ in range(count))
    usual = dice.choice([0.005, 0.05, 0.3])
    assert assess(signs, usual).risk == pytest.approx(twins.change_point_risk(signs, usual))


def test_two_complaints_are_no_turn():
    found = assess("+" * 300 + "--", 0.005)
    assert (found.risk, found.turn) == (pytest.approx(2.025 / 307), None)


def test_after_a_clear_turn_only_the_ratings_since_count():
    found = assess("+" * 300 + "-" * 10, 0.005)
    assert (found.risk, found.turn) == (pytest.approx(10.4 / 12), 300)


@pytest.mark.parametrize(
    "signs", ["-" * 12, "+" * 300 + "-" * 5 + "+" * 100], ids=["always bad", "recovered"]
)
def test_a_turn_is_named_only_if_a_good_record_is_now_bad(signs):
    assert assess(signs, 0.005).turn is None
