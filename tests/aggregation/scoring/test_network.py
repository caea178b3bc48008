from dataclasses import replace

import pytest

from aggregation.scoring import RatingGraph
from aggregation.scoring.network import Network
from tests.aggregation.scoring.records import DAY, TEN, Community, columns, web

ME, RATEE = 100, 200
COMMUNITY = Community(
    web((ME, 1, 9), (1, 2, 9), (1, RATEE, 9), (None, 2, 5), (1, 2, 0), (ME, 3, 9), (3, 4, 9), (101, 1, 6)),
    TEN,
)


def network(viewer=ME, as_of=None):
    return Network(*COMMUNITY.ask(RATEE, viewer, as_of))


def days(ratings):
    return (ratings.time / DAY).tolist()


@pytest.mark.parametrize(("day", "expected"), [(1, []), (2, [2]), (4, [2]), (5, [5])])
def test_a_pair_has_its_latest_rating_as_of_the_query_and_the_ratee_has_none(day, expected):
    assert days(network(as_of=day * DAY).given_by([1])) == expected


def test_replaced_ratings_come_on_request():
    assert days(network().received_by([2])) == [4, 5]
    assert days(network().received_by([2, 2, RATEE], repeats=True)) == [2, 4, 5]


def test_unknown_members_and_unnamed_raters_gave_nothing():
    assert not network().given_by([-4, -1, 0, 999, 2**63 - 1])


def test_opinions_are_the_latest_of_any_of_the_viewers_accounts():
    assert days(network((ME, 101)).opinions()) == [6, 8]


@pytest.mark.parametrize(("day", "outer"), [(4, [[1], [2]]), (8, [[1, 3], [4]])])
def test_circles_widen_over_good_ratings(day, outer):
    circles = network(as_of=day * DAY).circles(at_least=0.5)
    assert [circle.members.tolist() for circle in circles] == [[ME], *outer]


def test_a_circle_knows_the_ratings_that_led_to_it():
    _, first, _ = network().circles(at_least=0.5)
    assert days(first.leading_to([3])) == [6]


def test_outcome_numbers_follow_names_when_the_table_is_newer_than_the_graph():
    _, context = COMMUNITY.ask(RATEE, ME)
    ratings = columns([], TEN[::-1]).revalued({"9": 0.7})
    assert Network(ratings, context).opinions().value.tolist() == [0.7, 0.7]


def test_a_graph_may_be_empty():
    ratings, context = COMMUNITY.ask(RATEE, ME)
    empty = Network(ratings, replace(context, graph=RatingGraph(columns([], TEN))))
    assert [circle.members.tolist() for circle in empty.circles(at_least=0)] == [[ME]]
