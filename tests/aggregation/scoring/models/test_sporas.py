import random

import pytest

from aggregation.scoring import local_score
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    EBAY,
    NEGATIVE,
    OTC_MOST_RATED,
    POSITIVE,
    Community,
    after,
    columns,
    otc_community,
    random_community,
    series,
)
from tests.otc import needs_otc


def sporas(records, **params):
    return local_score(columns(records), after(records), model="sporas", params=params)


def native(result):
    return result.details["reputation"], result.details["deviation"]


def test_one_perfect_rating_from_the_best_rater():
    result = sporas(series([POSITIVE], reported=1))
    assert result.score == pytest.approx(299.966 / 3000, abs=2e-7)
    assert native(result) == pytest.approx((299.966, (0.9 * 300**2 + 3000**2 / 10) ** 0.5), abs=5e-4)


def test_even_the_worst_rating_leaves_a_member_above_a_newcomer():
    assert native(sporas(series([NEGATIVE])))[0] == pytest.approx(3, abs=1e-3)


def test_without_a_floor_newcomers_cannot_lift_each_other():
    assert sporas(series([POSITIVE] * 5), rater_floor=0).score == 0


def test_a_rater_counts_once_with_their_latest_rating():
    assert sporas(series([POSITIVE] * 9 + [NEGATIVE], rater=7)).score == sporas(series([NEGATIVE])).score


def test_the_deviation_stops_at_its_floor():
    assert native(sporas(series([NEGATIVE] * 300, reported=1))) == pytest.approx((300, 30))


def test_a_rater_without_a_reported_reputation_weighs_as_their_own():
    records = series([POSITIVE] * 3, rater=[1, 2, 3], ratee=[3, 3, 4], reported=[1, 1, None])
    community = Community(records, EBAY)
    rater, ratee = (local_score(*community.ask(member), model="sporas").score for member in (3, 4))
    assert rater == pytest.approx(0.19, abs=1e-4)
    assert ratee == pytest.approx(rater / 10, rel=2e-4)


@pytest.mark.parametrize("params", [{}, {"theta": 1}, {"theta": 30, "rater_floor": 0}, {"rater_floor": 3000}])
@pytest.mark.parametrize("seed", range(3))
def test_it_matches_a_plain_loop(seed, params):
    community = random_community(seed)
    standings = twins.sporas_standings(community.records)
    for ratee in community.members:
        expected = twins.sporas(twins.received(community.records, standings, ratee), **params)
        result = local_score(*community.ask(ratee), model="sporas", params=params)
        assert native(result) == pytest.approx(expected)


@pytest.mark.parametrize("params", [{}, {"theta": 1}, {"theta": 2}, {"theta": 500}, {"rater_floor": 0}])
@pytest.mark.parametrize("negatives", [0, 0.02, 0.5])
def test_skipping_what_a_long_history_forgot_changes_nothing(negatives, params):
    draw, count = random.Random(0), 9000
    records = series(
        draw.choices([NEGATIVE, POSITIVE], [negatives, 1 - negatives], k=count),
        rater=[draw.randrange(count) for _ in range(count)],
        reported=draw.choices([None, 0.5, 1], k=count),
    )
    expected = twins.sporas([(record, 0) for record in records], **params)
    assert native(sporas(records, **params)) == pytest.approx(expected, rel=1e-9)


@needs_otc
def test_it_matches_a_plain_loop_on_bitcoin_otc():
    community = otc_community()
    early = community.records[:12_000]
    expected = twins.sporas(twins.received(early, twins.sporas_standings(early), OTC_MOST_RATED))
    result = local_score(*community.ask(OTC_MOST_RATED, as_of=early[-1].time), model="sporas")
    assert native(result) == pytest.approx(expected)


def test_nothing_is_skipped_unless_it_is_shown_to_be_forgotten(monkeypatch):
    monkeypatch.setattr("aggregation.scoring.models.sporas.MEMORY", 0.5)
    records = series([POSITIVE] * 100, reported=1)
    assert native(sporas(records)) == pytest.approx(twins.sporas([(record, 0) for record in records]))
