import random
from dataclasses import replace

import pytest

from aggregation.scoring import local_score
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    DAY,
    OTC_MOST_RATED,
    TEN,
    Community,
    otc_community,
    random_community,
    web,
)
from tests.otc import needs_otc

ME, RATEE = 100, 200


def histos(*edges, viewer=ME, filters=None, **params):
    asked = Community(web(*edges), TEN).ask(RATEE, viewer)
    return local_score(*asked, model="histos", params=params, filters=filters)


def found(result):
    if result.score is None or result.details["fallback"]:
        return None
    return pytest.approx(result.score), result.details["depth"], result.details["paths"]


def test_the_viewers_own_latest_rating_settles_it():
    assert found(histos((ME, RATEE, 9), (ME, 1, 9), (1, RATEE, 9), (ME, RATEE, 2))) == (0.3, 1, 1)


def test_witnesses_weigh_as_the_viewer_rated_them_and_their_bad_ratings_count():
    result = histos((ME, 1, 9), (ME, 2, 4), (1, RATEE, 7), (2, RATEE, 1), (3, RATEE, 9))
    assert found(result) == ((1 * 0.8 + 0.5 * 0.2) / 1.5, 2, 2)


def test_paths_that_meet_are_all_counted():
    result = histos((ME, 1, 9), (ME, 2, 4), (1, 3, 5), (2, 3, 8), (1, 4, 9), (3, RATEE, 0), (4, RATEE, 9))
    three = (1 * 0.6 + 0.5 * 0.9) / 1.5
    assert found(result) == ((three * 0.1 + 1) / (three + 1), 3, 3)


def test_only_the_theta_most_recent_raters_count():
    edges = [(ME, 1, 9), (ME, 2, 9), (ME, 3, 9), (1, RATEE, 0), (2, RATEE, 9), (3, RATEE, 7)]
    assert found(histos(*edges, theta=2)) == (0.9, 2, 2)


@pytest.mark.parametrize(
    "edges",
    [
        pytest.param([(ME, 1, 3)], id="a bad rating"),
        pytest.param([(ME, 1, 9), (ME, 1, 0)], id="a good rating taken back"),
        pytest.param([(ME, 1, 0), (ME, 2, 9), (2, 1, 9)], id="a friend of someone the viewer distrusts"),
        pytest.param([(ME, 2, 9), (2, 3, 9), (3, 4, 9), (4, 1, 9)], id="five steps"),
        pytest.param([(1, ME, 9)], id="the wrong way"),
    ],
)
def test_without_a_path_it_falls_back_to_sporas_and_says_so(edges):
    asked = Community(web(*edges, (1, RATEE, 9)), TEN).ask(RATEE, ME)
    result = local_score(*asked, model="histos")
    assert result.score == local_score(*asked, model="sporas").score
    assert result.details["fallback"] == "sporas"
    assert "No path" in result.details["note"]


def test_without_a_viewer_it_falls_back_and_says_why():
    assert "no linked account" in histos((1, RATEE, 9), viewer=()).details["note"]


def test_the_viewers_accounts_speak_as_one():
    edges = [(ME, 1, 9), (101, 1, 0), (101, 2, 9), (1, RATEE, 0), (2, RATEE, 7)]
    assert found(histos(*edges, viewer=(ME, 101))) == (0.8, 2, 1)


def test_a_filtered_rating_neither_counts_nor_leads_on_through_the_ratee():
    edges = [(ME, RATEE, 9), (RATEE, 1, 9), (1, RATEE, 9)]
    assert found(histos(*edges)) == (1, 1, 1)
    assert found(histos(*edges, filters={"window_days": 1})) is None


def test_the_agents_outcome_numbers_apply_along_the_path():
    ratings, context = Community(web((ME, 1, 2), (1, RATEE, 7)), TEN).ask(RATEE, ME)
    assert found(local_score(ratings, context, model="histos")) is None
    assert found(local_score(ratings.revalued({"2": 1}), context, model="histos")) == (0.8, 2, 1)


def test_probabilities_do_not_spell_out_the_witnesses_ratings():
    result = histos((ME, 1, 9), (1, RATEE, 0), (2, RATEE, 9))
    assert result.probabilities["0"] == result.probabilities["9"] == 0.5


def test_a_viewer_without_the_graph_is_a_callers_mistake():
    ratings, context = Community(web((1, RATEE, 9)), TEN).ask(RATEE, ME)
    with pytest.raises(ValueError, match=r"Context\.graph"):
        local_score(ratings, replace(context, graph=None), model="histos")


@pytest.mark.parametrize("seed", range(3))
def test_it_matches_a_plain_loop(seed):
    community, draw, depths = random_community(seed, count=500, members=90), random.Random(seed), set()
    for _ in range(300):
        people = draw.sample(community.members, 4)
        viewer, ratee = tuple(people[: draw.choice([1, 2])]), tuple(people[-draw.choice([1, 2]) :])
        as_of = community.records[-1].time - draw.choice([0, 200]) * DAY
        params = {"theta": draw.choice([1, 2, 10]), "depth": draw.choice([2, 4, 6])}
        expected = twins.histos([r for r in community.records if r.time <= as_of], viewer, ratee, **params)
        assert (
            found(local_score(*community.ask(ratee, viewer, as_of), model="histos", params=params))
            == expected
        )
        depths.add(expected and expected[1])
    assert depths >= {None, 1, 2, 3, 4}


@needs_otc
def test_it_matches_a_plain_loop_on_bitcoin_otc():
    community = otc_community()
    for viewer in community.members[::400]:
        expected = twins.histos(community.records, (viewer,), (OTC_MOST_RATED,))
        assert found(local_score(*community.ask(OTC_MOST_RATED, viewer), model="histos")) == expected
