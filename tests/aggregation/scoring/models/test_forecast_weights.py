"""How much each rating counts in a forecast. Expected weights are worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from aggregation.lab.market import market
from aggregation.scoring import Context, local_score, with_standing
from aggregation.scoring.models.forecast.fitting import fit_once
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, columns, series

pytestmark = pytest.mark.filterwarnings("error")

FITTED = fit_once(with_standing(market(100).ratings))


def weights(ratings, openness=0, small=0.05, **context):
    ratings = columns(ratings) if isinstance(ratings, list) else ratings
    fitted = FITTED | {"fits": [FITTED["fits"][0] | {"time": 0, "openness": openness, "small": small}]}
    return local_score(ratings, Context(as_of=1e12, fitted=fitted, **context), model="forecast").weights


def proven(outcomes, **fields):
    return series(outcomes, rater=list(range(len(outcomes))), reported=1, **fields)


def strangers(outcome, times):
    return [Record(time, outcome, 1000 + at) for at, time in enumerate(times)]


def test_a_strangers_complaint_weighs_less_against_proven_praise_and_more_beside_a_proven_complaint():
    late = strangers(NEGATIVE, [99 * DAY, 100 * DAY])
    assert weights(proven([POSITIVE] * 12) + late)[-2:] == pytest.approx([0.5 / 5, 0.75 * 0.5 / 5])
    assert weights(proven([POSITIVE] * 12 + [NEGATIVE]) + late)[-2] == pytest.approx(0.5 * 11 / 15)


def test_a_repeat_regains_a_sixth_each_month_and_a_change_of_mind_counts_in_full():
    said = [(1, POSITIVE), (20, POSITIVE), (21, NEGATIVE), (65, POSITIVE), (400, POSITIVE)]
    records = [Record(day * DAY, outcome, 1, reported=1) for day, outcome in said]
    assert weights(records) == pytest.approx([1, 0, 1, 2 / 6, 1])


def test_tiny_deals_count_less_and_a_rating_without_an_amount_in_full():
    records = proven([POSITIVE] * 4, amount=[0, 10, 21, None])
    assert weights(records) == pytest.approx([0.05, 0.5, 1, 1], abs=0.001)


@pytest.mark.parametrize("amount", [0, 0.01])
def test_where_all_deals_are_tiny_they_count_in_full(amount):
    community = with_standing(columns(proven([POSITIVE] * 50, amount=amount)))
    for fitted in (None, fit_once(community)):
        found = local_score(community, Context(as_of=99 * DAY, fitted=fitted), model="forecast")
        assert found.evidence == 50


@pytest.mark.parametrize("apart", [0, 1, 3600, 9 * DAY])
def test_in_an_open_community_an_even_record_counts_in_full_at_any_pace(apart):
    assert weights(strangers(POSITIVE, DAY + apart * np.arange(200)), openness=1).tolist() == [1] * 200


def test_a_burst_of_strangers_counts_as_a_few():
    records = strangers(POSITIVE, [DAY, 100 * DAY, *(300 * DAY + np.arange(1000))])
    expected = [1, 1, (2 / 3) ** 2, (2 / 4) ** 2, (2 / 5) ** 2, (2 / 6) ** 2, (2 / 7) ** 2, (2 / 8) ** 2]
    assert weights(records, openness=1)[2:] == pytest.approx(expected + [0] * 992)


def test_ratings_that_always_come_in_clumps_count_in_full():
    monthly = np.repeat(np.arange(1, 13) * 30 * DAY, 25)
    assert weights(strangers(POSITIVE, monthly), openness=1).tolist() == [1] * 300


def test_unnamed_raters_count_half_in_a_closed_community():
    assert weights(series([POSITIVE, NEGATIVE] * 3)).tolist() == [0.5] * 6


def ring_weights(sponsors):
    """Anchor 1 endorses the sponsors, each of whom endorses one of ten, who endorse each other and rate 0."""
    ring = range(100, 110)
    pairs = [(1, 10 + each) for each in range(sponsors)] + [(10 + at, ring[at]) for at in range(sponsors)]
    pairs += [(a, b) for a in ring for b in ring if a != b] + [(a, 0) for a in ring]
    records = [Record(at, POSITIVE, *pair) for at, pair in enumerate(pairs, 1)]
    community = with_standing(columns(records), anchors=[1])
    return weights(community[community.ratee == 0])


@pytest.mark.parametrize(("sponsors", "clusters"), [(0, 0), (1, 1), (3, 3), (5, 5), (6, 10)])
def test_a_ring_has_a_cluster_for_each_sponsor_up_to_five(sponsors, clusters):
    assert np.count_nonzero(ring_weights(sponsors)) == clusters


def test_a_rater_gains_nothing_by_rating_each_of_the_ratees_accounts():
    community = with_standing(columns(series([POSITIVE] * 3, rater=9, ratee=[1, 2, 3], reported=1)))
    assert weights(community, ratee=(1, 2, 3)).tolist() == [1, 0, 0]


def test_ratings_that_the_pass_has_not_reached_are_weighed_against_the_earlier_ones():
    new = [Record(13 * DAY, POSITIVE, 11, reported=1), Record(14 * DAY, POSITIVE, 50, reported=0.7)]
    new += strangers(NEGATIVE, [15 * DAY])
    ratings = with_standing(columns(proven([POSITIVE] * 12) + new), anchors=[999])
    for name in ("voice", "open_weight", "closed_weight"):
        ratings.standing[name][-3:] = -1
    expected = [1] * 12 + [0, 0.7, 0.5 / (1 + 12.7 / 3)]
    assert weights(ratings) == pytest.approx(expected)
    assert weights(replace(ratings, standing={})) == pytest.approx(expected)
