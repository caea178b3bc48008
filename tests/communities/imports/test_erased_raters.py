"""Erasing a rater reaches their ratings in any later shape, and nobody else's."""

import pytest

from communities.models import Feedback
from communities.pull import pull_now
from tests.portal import record, run

WHEN = "2024-01-15T10:11:12Z"
FILE = f"ratee,rater,value,time,comment\nann,Bo Smith,1,{WHEN},Awful\n"


def stored():
    return [(row.rater_key is not None, row.comment) for row in Feedback.objects.order_by("time")]


@pytest.mark.parametrize("ratee", ["ann", "zed"])
def test_another_rating_with_the_same_number_keeps_its_rater_and_comment(bring, ratee):
    bring("id,ratee,rater,value,time,comment\n1,ann,bo,1,2024-01-15,Wow\n")
    run("community", "erase-rater", "stars", "bo")
    bring(f"id,ratee,rater,value,time,comment\n1,{ratee},cy,5,2024-03-15,Wow\n")
    assert stored() == [(False, ""), (True, "Wow")]


@pytest.mark.parametrize(
    "again", [(FILE, "--columns", "rater=-"), (f"ratee,value,time,comment\nann,1,{WHEN},Awful\n",)]
)
def test_a_file_without_the_rater_does_not_bring_the_comment_back(bring, again):
    bring(FILE)
    run("community", "erase-rater", "stars", "Bo Smith")
    bring(*again)
    assert stored() == [(False, "")]


def test_nor_does_a_feed_that_has_a_member_id_where_the_file_had_a_name(bring, feed):
    bring(FILE, slug="shop")
    run("community", "erase-rater", "shop", "Bo Smith")
    feed.consent("ann")
    feed.feedback.append(record("1", "ann", rater="77", time=WHEN, comment="Awful"))
    pull_now(feed.community)
    assert stored() == [(False, "")]
