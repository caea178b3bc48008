import numpy as np
import pytest

from aggregation.scoring import Context, Ratings, default_anchors, local_score, with_standing
from aggregation.scoring.sporas_rule import walk
from aggregation.scoring.standing import PASSES, sporas
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    NEGATIVE,
    POSITIVE,
    STARS,
    Record,
    columns,
    random_community,
    random_records,
    series,
)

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

    monkeypatch.setattr(sporas, "walk", counting)
    records = busy_seller(raters=1000, rounds=6)
    with_standing(columns(records))
    assert len(records) < sum(steps) <= 17 * len(records)


def test_a_sporas_standing_that_waits_for_its_walk_is_one_that_was_exact_shortly_before():
    records = busy_seller(raters=160, rounds=3)
    exact = np.array(twins.sporas_standings(records)[1::2])
    waiting = with_standing(columns(records)).standing["sporas"][1::2]
    assert not np.allclose(waiting, exact)
    for deal in range(16, len(exact)):
        assert np.abs(exact[deal - 16 : deal + 1] - waiting[deal]).min() < 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_anchored_standing_matches_a_plain_loop(seed):
    records = random_records(seed, count=600, members=60)
    anchors = [records[5].ratee, records[50].ratee]
    found = with_standing(columns(records, STARS), anchors=anchors).standing["anchored"]
    assert found == pytest.approx(twins.anchored_standings(records, anchors))
    assert 0 < np.median(found) < 1


def test_a_ring_has_no_standing_of_its_own_and_never_passes_its_sponsor():
    ring = [(a, b) for _ in range(20) for a in range(10, 15) for b in range(10, 15) if a != b]

    def standing(pairs):
        records = series([POSITIVE] * len(pairs), rater=[a for a, _ in pairs], ratee=[b for _, b in pairs])
        return with_standing(columns(records), anchors=[1]).standing["anchored"]

    assert not standing([(1, 2), *ring])[1:].any()
    anchor, sponsor, *members = standing([(1, 2), (2, 10), *ring])
    assert (anchor, sponsor, members[0]) == pytest.approx((1, 0.8, 0.64))
    assert max(members) < sponsor


def test_the_default_anchors_are_the_first_ten_to_appear_whatever_their_numbers():
    records = series([POSITIVE] * 8, rater=[90, None, 70, 90, 60, 50, 40, 1], ratee=[9, 8, 9, 7, 6, 5, 4, 2])
    assert default_anchors(columns(records)) == (90, 9, 8, 70, 7, 60, 6, 50, 5, 40)
    assert default_anchors(columns(records[:2])) == (90, 9, 8)


def test_anchored_credibility_takes_standing_or_reported_reputation_and_hardly_counts_strangers():
    records = series([POSITIVE, NEGATIVE, POSITIVE], rater=[1, 2, 3], reported=[0.1, 0.4, None])
    ratings = with_standing(columns(records), anchors=[1])
    params = {"credibility": "anchored", "time_weight": 0, "size_weight": 0}
    result = local_score(ratings, Context(as_of=records[-1].time), params=params)
    assert result.weights == pytest.approx([1, 0.4, 0.005])


HISTORIES = {
    "random": lambda: columns(random_records(1, count=1500, members=120), STARS),
    "waiting walks": lambda: columns(busy_seller(raters=150, rounds=3)),
    "long and without repeats": lambda: columns(busy_seller(raters=7000, rounds=1)),
}


@pytest.mark.parametrize("share", [0.1, 0.55, 0.8, 0.995])
@pytest.mark.parametrize("history", HISTORIES)
def test_a_pass_from_some_moment_on_equals_a_full_replay(history, share):
    full = with_standing(HISTORIES[history]())
    first = full.time.searchsorted(full.time[int(share * len(full))])
    earlier = np.flatnonzero(np.isin(full.ratee[:first], [full.rater[first:], full.ratee[first:]]))
    part = full[np.concatenate([earlier, np.arange(first, len(full))])]
    for column in part.standing.values():
        column[len(earlier) :] = np.nan
    resumed = with_standing(part, anchors=default_anchors(full), start=len(earlier))
    for name in PASSES:
        assert resumed.standing[name][len(earlier) :] == pytest.approx(full.standing[name][first:], abs=1e-11)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"start": 1, "anchors": [1]}, "one moment"),
        ({"start": 2}, "give the anchors"),
        ({"start": 2, "anchors": [1]}, "lack derived, sporas, anchored"),
        ({"start": 4, "anchors": [1]}, "number of ratings"),
    ],
)
def test_a_pass_refuses_a_start_that_it_cannot_honour(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        with_standing(Ratings.of(STARS, time=[1, 1, 2], outcome=0), **arguments)
