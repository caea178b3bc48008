import numpy as np
import pytest

from aggregation.scoring import with_standing
from aggregation.scoring.sporas_rule import walk
from aggregation.scoring.standing import PASSES, sporas
from tests.scoring import twins
from tests.scoring.records import NEGATIVE, POSITIVE, Record, columns, random_community, series

TWINS = {"derived": twins.derived_standings, "sporas": twins.sporas_standings}


@pytest.mark.parametrize("name", TWINS)
@pytest.mark.parametrize("seed", range(3))
def test_a_pass_matches_a_plain_loop(seed, name):
    community = random_community(seed, count=1000, members=60)
    assert community.ratings.standing[name] == pytest.approx(TWINS[name](community.records))


@pytest.mark.parametrize("name", TWINS)
def test_ratings_of_one_moment_do_not_see_each_other(name):
    records = [Record(5, POSITIVE, 1, 2), Record(5, POSITIVE, 2, 3), Record(6, POSITIVE, 2, 4)]
    _, at_once, later = with_standing(columns(records)).standing[name]
    assert at_once == PASSES[name].unknown < later


@pytest.mark.parametrize("name", PASSES)
def test_a_community_may_be_empty(name):
    assert len(with_standing(columns([])).standing[name]) == 0


def busy_seller(raters, rounds):
    """Every buyer comes back each round and is rated in return. The last third of the rounds go badly."""
    outcomes, pairs = [], []
    for each in range(rounds):
        for buyer in range(1, raters + 1):
            outcomes += [POSITIVE if each < rounds * 2 / 3 else NEGATIVE, POSITIVE]
            pairs += [(buyer, 0), (0, buyer)]
    return series(outcomes, rater=[rater for rater, _ in pairs], ratee=[ratee for _, ratee in pairs])


def test_sporas_takes_a_bounded_number_of_steps_for_each_rating(monkeypatch):
    steps = []

    def counting(marks, *rest):
        steps.append(len(marks))
        return walk(marks, *rest)

    monkeypatch.setattr(sporas, "RESERVE", 0)
    monkeypatch.setattr(sporas, "walk", counting)
    records = busy_seller(raters=1000, rounds=6)
    sporas.replay(columns(records))
    assert len(records) < sum(steps) <= 17 * len(records)


def test_a_sporas_standing_that_waits_for_its_walk_is_one_that_was_exact_shortly_before(monkeypatch):
    ratings = columns(busy_seller(raters=160, rounds=3))
    exact = sporas.replay(ratings)[1::2]
    monkeypatch.setattr(sporas, "RESERVE", 0)
    waiting = sporas.replay(ratings)[1::2]
    assert not np.allclose(waiting, exact)
    for deal in range(10, len(exact)):
        assert np.abs(exact[deal - 10 : deal + 1] - waiting[deal]).min() < 1e-9
