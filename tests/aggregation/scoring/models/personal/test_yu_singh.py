import random

import pytest
from pytest import approx

from tests.aggregation.scoring.models.personal.asking import ME, RATEE, ask, contacts, figures, mine


def combine(x, y):
    if x >= 0 and y >= 0:
        return x + y * (1 - x)
    if x <= 0 and y <= 0:
        return x + y * (1 + x)
    return (x + y) / (1 - min(abs(x), abs(y)))


def test_one_defection_undoes_many_good_deals():
    built = 1 - 0.93**5
    assert ask("yu_singh", mine(5, 5, 5, 5, 5, 1)).score == approx(((built - 0.5) / (1 - built) + 1) / 2)


@pytest.mark.parametrize("seed", range(5))
def test_a_history_is_combine_applied_in_turn(seed):
    stars, trust = random.Random(seed).choices([1, 3, 5], [1, 1, 8], k=40), 0
    for each in stars:
        trust = combine(trust, {1: -0.5, 3: 0, 5: 0.07}[each])
    assert ask("yu_singh", mine(*stars)).details["trust"] == approx(trust)


def test_own_experience_shuts_out_the_witnesses():
    assert ask("yu_singh", contacts(1, 1, 1) + mine(5)).details["trust"] == approx(0.07)


def test_testimony_is_averaged_and_gossip_adds_up():
    # Member 4 is trusted at 2 * 0.75 - 1, which halves their bad news.
    result = ask("yu_singh", [*contacts(5, 5, 1, 1), (ME, 4, 4)])
    assert figures(result, "trust", "gossips") == (approx(combine(combine(0.07, -0.5), -0.25)), 2)


def test_a_far_witness_testifies_over_the_strongest_chain():
    near = [(ME, 1, 4), (ME, 2, 5), (1, 3, 4), (2, 3, 4), (2, 4, 5)]
    result = ask("yu_singh", [*near, (3, RATEE, 1), (4, RATEE, 5)])
    assert result.score == approx(((max(0.25, 0.5) * -0.5 + 1 * 0.07) / 2 + 1) / 2)


@pytest.mark.filterwarnings("error")
def test_two_certain_witnesses_who_contradict_each_other_cancel():
    edges = contacts(1, 5) + [(1, RATEE, 1), (2, RATEE, 5)] * 20
    assert ask("yu_singh", edges, alpha=0.99, beta=-0.99).score == approx(0.5)
