import pytest

from aggregation.scoring import Context, InvalidParam, local_score
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    DAY,
    NEGATIVE,
    NEUTRAL,
    OTC_MOST_RATED,
    POSITIVE,
    Record,
    after,
    columns,
    otc_community,
    random_community,
    series,
)
from tests.otc import needs_otc

METHODS = ["equal", "derived", "reported"]


def test_the_papers_example_gives_its_exact_figures():
    outcomes = [{"+": POSITIVE, "0": NEUTRAL, "-": NEGATIVE}[sign] for sign in "+0-+0-++0+"]
    records = series(outcomes, reported=[1, 0.5, 0.5, 1, 1, 1, 1, 0.7, 1, 0.3])
    result = local_score(columns(records), after(records), params={"time_weight": 0, "size_weight": 0})
    assert result.score == 0.65625
    assert result.probabilities == {"positive": 1 / 2, "neutral": 5 / 16, "negative": 3 / 16}
    assert result.interval == pytest.approx((0.39, 0.85), abs=0.005)


def test_a_rating_one_half_life_old_weighs_half():
    records = [Record(0, NEGATIVE), Record(180 * DAY, POSITIVE)]
    result = local_score(columns(records), after(records), params={"time_weight": 1, "size_weight": 0})
    assert result.score == pytest.approx(2 / 3)


def test_the_agents_own_outcome_numbers_apply():
    ratings = columns(series([POSITIVE, NEUTRAL])).revalued({"neutral": 0.3})
    assert local_score(ratings, Context(as_of=2 * DAY), params={"time_weight": 0}).score == pytest.approx(
        0.65
    )


def test_weights_of_zero_are_no_data():
    records = series([POSITIVE], reported=0)
    result = local_score(columns(records), after(records))
    assert result.score is None
    assert "weight 0" in result.reason


def test_a_and_b_may_not_exceed_one_together():
    with pytest.raises(InvalidParam, match="at most 1"):
        local_score(columns([]), Context(as_of=0), params={"time_weight": 0.7, "size_weight": 0.4})


def assert_matches_twin(community, ratees, **params):
    standings = twins.derived_standings(community.records)
    for ratee in ratees:
        ratings, context = community.ask(ratee)
        result = local_score(ratings, context, params=params)
        expected = twins.oras(twins.received(community.records, standings, ratee), context.as_of, **params)
        if expected is None:
            assert result.score is None
            continue
        score, probabilities, evidence = expected
        assert (result.score, result.evidence) == pytest.approx((score, evidence))
        assert result.probabilities == pytest.approx(dict.fromkeys(result.probabilities, 0) | probabilities)


@pytest.mark.parametrize("credibility", METHODS)
@pytest.mark.parametrize("params", [{}, {"time_weight": 0.25, "size_weight": 0.75, "half_life_days": 20}])
@pytest.mark.parametrize("seed", range(3))
def test_it_matches_a_plain_loop(seed, params, credibility):
    community = random_community(seed)
    assert_matches_twin(community, community.members, credibility=credibility, **params)


@needs_otc
@pytest.mark.parametrize("credibility", METHODS)
def test_it_matches_a_plain_loop_on_bitcoin_otc(credibility):
    community = otc_community()
    assert_matches_twin(community, [OTC_MOST_RATED, *community.members[::200]], credibility=credibility)
