import random

import pytest

from aggregation.scoring import Context, Filters, InvalidParam, local_score
from aggregation.scoring.filters import apply_filters
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import (
    DAY,
    NEGATIVE,
    POSITIVE,
    TEN,
    Community,
    after,
    columns,
    random_community,
    series,
    web,
)

ME, RATEE = 100, 200


def mean(records, **filters):
    return local_score(columns(records), after(records), model="mean", filters=filters)


def among_neighbours(count, *edges, viewer=ME):
    return local_score(
        *Community(web(*edges), TEN).ask(RATEE, viewer), model="mean", filters={"neighbours": count}
    )


def test_all_are_off_by_default():
    result = mean(series([POSITIVE] * 3, rater=1))
    assert (result.count, result.excluded) == (3, {})


def test_the_window_keeps_a_rating_of_exactly_its_age():
    result = mean(series([NEGATIVE, NEGATIVE, POSITIVE]), window_days=1)
    assert (result.score, result.excluded) == (0.5, {"window_days": 1})


def test_an_empty_window_is_named_as_the_cause():
    result = local_score(columns(series([POSITIVE])), Context(as_of=99 * DAY), filters={"window_days": 30})
    assert (result.score, result.reason) == (None, "No ratings in the last 30 days.")


def test_ratings_without_a_rater_are_all_latest():
    result = mean(
        series([POSITIVE, NEGATIVE, POSITIVE, POSITIVE], rater=[1, 1, None, None]), latest_per_rater=True
    )
    assert (result.score, result.excluded) == (pytest.approx(2 / 3), {"latest_per_rater": 1})


@pytest.mark.parametrize(("share", "raters_kept"), [(0, 10), (0.09, 10), (0.1, 9), (0.7, 3), (0.99, 1)])
def test_frequency_keeps_the_raters_up_to_the_cutoff(share, raters_kept):
    raters = [rater for rater in range(1, 11) for _ in range(rater)]
    assert mean(series([POSITIVE] * 55, rater=raters), frequency=share).count == sum(range(raters_kept + 1))


def test_frequency_counts_before_the_window_narrows():
    records = series([POSITIVE] * 4 + [NEGATIVE], rater=[1, 1, 1, 1, 2])
    result = mean(records, frequency=0.5, window_days=1)
    assert (result.score, result.excluded) == (0, {"frequency": 4, "window_days": 0})
    assert mean(records, frequency=0.5, frequency_days=1).count == 5


def test_neighbours_are_the_raters_who_agree_with_the_viewer():
    result = among_neighbours(
        1, (ME, 5, 9), (1, 5, 8), (2, 5, 0), (1, RATEE, 0), (2, RATEE, 9), (3, RATEE, 9)
    )
    assert (result.score, result.excluded) == (0, {"neighbours": 2})


def test_long_agreement_outranks_one_coincidence():
    shared = [(rater, other, step) for other in (5, 6, 7) for rater, step in ((ME, 9), (1, 8))]
    assert among_neighbours(1, *shared, (2, 5, 9), (1, RATEE, 0), (2, RATEE, 9)).score == 0


def test_the_viewers_own_rating_stays_and_takes_no_neighbours_place():
    assert among_neighbours(1, (ME, 5, 9), (1, 5, 9), (1, RATEE, 0), (ME, RATEE, 9)).score == 0.5


@pytest.mark.parametrize(
    ("viewer", "cause"), [((), "no linked account"), (ME, "no neighbours"), (77, "no neighbours")]
)
def test_neighbours_say_why_there_are_none(viewer, cause):
    result = among_neighbours(3, (ME, 5, 9), (1, 6, 9), (1, RATEE, 9), viewer=viewer)
    assert (result.score, result.excluded) == (None, {"neighbours": 1})
    assert cause in result.reason


def test_unnamed_raters_of_the_graph_are_not_taken_for_the_ratees():
    records = web((None, 5, 9), (ME, 5, 9), (None, RATEE, 9))
    _, context = Community(records, TEN).ask(RATEE, ME)
    assert local_score(columns(records[2:], TEN), context, filters={"neighbours": 1}).score is None


@pytest.mark.parametrize(
    "filters",
    [{"neighbours": 0}, {"frequency": 1}, {"window_days": -1}, {"latest_per_rater": None}, {"window": 3}],
)
def test_a_bad_filter_is_refused_by_name(filters):
    with pytest.raises(InvalidParam) as refusal:
        mean(series([POSITIVE]), **filters)
    assert [refusal.value.name] == list(filters)


@pytest.mark.parametrize("seed", range(3))
def test_they_match_plain_loops_in_order(seed):
    community, draw = random_community(seed, count=1000, members=60), random.Random(seed)
    for _ in range(100):
        people = draw.sample(community.members, 4)
        viewer, ratee = tuple(people[: draw.choice([1, 2])]), tuple(people[2:])
        as_of = draw.choice(community.records[500:]).time
        count, share, days = (
            draw.choice([1, 3, 9, None]),
            draw.choice([0, 0.1, 0.3]),
            draw.choice([None, 0, 200]),
        )
        past = [record for record in community.records if record.time <= as_of]

        own = [record for record in past if record.ratee in ratee]
        near = twins.neighbours(own, past, viewer, ratee, count) if count else own
        calm = twins.frequency(near, share, days, as_of)
        recent = [record for record in calm if as_of - record.time <= 400 * DAY]
        last = twins.latest(recent)

        ratings, context = community.ask(ratee, viewer, as_of)
        result = apply_filters(ratings.until(as_of), Filters(count, share, days, 400, True), context)
        assert result.ratings.time.tolist() == [record.time for record in last]
        assert {"neighbours": 0} | result.excluded == {
            "neighbours": len(own) - len(near),
            "frequency": len(near) - len(calm),
            "window_days": len(calm) - len(recent),
            "latest_per_rater": len(recent) - len(last),
        }
