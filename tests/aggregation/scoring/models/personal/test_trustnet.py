import pytest
from pytest import approx

from tests.aggregation.scoring.models.personal.asking import ME, RATEE, ask, contacts, dimensions, mine


def trust(a, e):
    return a / (a + (1 - a) * (1 - e))


def test_a_witness_caught_lying_counts_less():
    # Member 3 gave the opposite of the viewer's rating three times: honesty (0 + 1) / (3 + 1).
    lies = [edge for other in (7, 8, 9) for edge in [(ME, other, 1), (3, other, 5)]]
    assert ask("trustnet", contacts(1, 1, 5)).score == approx(trust(1 / 3, 1 / 3))
    result = ask("trustnet", contacts(1, 1, 5) + lies)
    assert (result.score, result.details["altruism"]) == approx((trust(1 / 9, 1 / 9), 0.25 / 2.25))


def test_a_witness_weighs_the_share_of_their_deals_that_went_well_and_a_stranger_nothing():
    edges = [(ME, 1, 1), *contacts(1), *mine(5), (9, RATEE, 1)]
    assert ask("trustnet", edges).score == approx(trust(1 / 1.5, 1 / 1.5))


def test_many_ratings_buy_a_witness_no_extra_say():
    assert ask("trustnet", contacts(1, 5) + [(2, RATEE, 5)] * 9).score == approx(trust(0.5, 0.5))


@pytest.mark.parametrize(
    ("name", "honesty", "used"), [("Described", 0.75, "Described"), ("other", 0.5, None)]
)
def test_kept_promises_come_from_the_named_dimension_else_the_overall_rating(name, honesty, used):
    result = ask("trustnet", mine(5, 1), promises=name, known=dimensions(described=[(1, ME, 5), (2, ME, 3)]))
    assert (result.score, result.details["promises"]) == (approx(trust(0.5, honesty)), used)


@pytest.mark.parametrize("how", [{"day": 2}, {"filters": {"window_days": 1}, "day": 2.5}])
def test_a_detailed_rating_counts_only_with_the_rating_that_it_came_with(how):
    # Day 3 is after as_of, and the viewer gave no rating on day 1.5, nor member 1 any on day 2.
    known = dimensions(described=[(1.5, ME, 1), (2, ME, 5), (2, 1, 1), (3, ME, 1)])
    result = ask(
        "trustnet", [(ME, 1, 5), *mine(3, 3), (1, RATEE, 5)], promises="described", known=known, **how
    )
    assert result.details["honesty"] == 1


def test_a_filter_also_removes_the_detailed_rating():
    asked = {"promises": "described", "known": dimensions(described=[(1, ME, 1), (2, ME, 5)])}
    assert ask("trustnet", mine(3, 3), **asked).details["honesty"] == 0.5
    assert ask("trustnet", mine(3, 3), filters={"latest_per_rater": True}, **asked).details["honesty"] == 1


def test_someone_who_never_delivers_scores_nothing_however_frank():
    assert ask("trustnet", mine(1), promises="described", known=dimensions(described=[(1, ME, 5)])).score == 0
