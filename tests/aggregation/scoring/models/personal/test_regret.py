import math

from pytest import approx

from tests.aggregation.scoring.models.personal.asking import (
    ME,
    RATEE,
    ask,
    contacts,
    dimensions,
    figures,
    mine,
)

ONE, TWO = math.sin(math.pi / 6), math.sin(math.pi / 3)
"""The reliability of one and of two impressions that agree."""


def fill(*sources):
    score, left = 0, 1
    for reliability, reputation in sources:
        score, left = score + left * reliability * reputation, left * (1 - reliability)
    return score + left / 2


def test_enough_consistent_deals_need_no_witness():
    assert ask("regret", contacts(1, 1, 1) + mine(4, 4, 4)).score == approx(0.75)


def test_newer_deals_weigh_more_and_scatter_lowers_the_reliability():
    # Weights 1/2 and 1: the mean is 5/6, and the mean deviation (1/2 * 1/3 + 1/6) / 1.5 = 2/9.
    result = ask("regret", mine(3, 5), half_life_days=1)
    assert figures(result, "individual", "individual_reliability") == approx((5 / 6, TWO * (1 - 4 / 9)))


def test_each_source_fills_what_the_ones_before_leave_open():
    # Member 1 is a witness of credibility 1 and the ratee's partner. The one other seller got two stars.
    edges = [
        (ME, 1, 5),
        (1, RATEE, 4),
        (RATEE, 1, 5),
        (ME, 9, 2, None, "seller"),
        (ME, RATEE, 1, None, "seller"),
    ]
    assert ask("regret", edges).score == approx(fill((ONE, 0), (ONE, 0.75), (ONE / 2, 1), (ONE / 2, 0.25)))


def test_witnesses_who_are_friends_speak_once():
    assert ask("regret", contacts(5, 5, 5)).details["witnesses"] == 3
    assert ask("regret", [*contacts(5, 5, 5), (1, 3, 5)]).details["witnesses"] == 2
    # Member 3 rated last, so is picked first, and a tie counts in either direction.
    assert ask("regret", [*contacts(5, 5, 5), (1, 3, 5), (3, 2, 5)]).details["witnesses"] == 1


def test_a_partner_of_someone_who_cheated_the_viewer_is_suspect_but_a_mere_admirer_is_not():
    edges = [(ME, 1, 1), (RATEE, 1, 5), (1, RATEE, 5)]
    assert ask("regret", edges).score == approx(fill((ONE / 2, 0), (ONE / 2, 0)))
    assert ask("regret", [*edges[:2], (9, RATEE, 5)]).score is None


def test_dimensions_combine_by_the_viewers_weights():
    known = dimensions(delivery=[(1, ME, 1)], quality=[(1, ME, 5)])
    result = ask("regret", mine(3), known=known, weights={"delivery": 1, "quality": 3, "unrated": 4})
    assert figures(result, "individual", "individual_reliability") == approx((3 / 4, ONE * 4 / 8))


def test_weights_that_match_nothing_say_so():
    assert "detailed ratings" in ask("regret", mine(5), weights={"unrated": 1}).reason
