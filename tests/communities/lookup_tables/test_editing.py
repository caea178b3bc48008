import pytest

from communities.feedback.duplicates import overall_matcher
from communities.lookup_tables.editing import fill_tables, set_meanings
from communities.lookup_tables.scales import parse_scale
from tests.portal import add_community, record, score, store

pytestmark = pytest.mark.django_db


def numbers(community, *values):
    matcher = overall_matcher(community)
    return [matcher.outcomes[matcher.index(value)].value for value in values]


def test_a_scale_of_numbers_keeps_its_top_when_it_gains_a_middle():
    community = add_community("c", "1..10")
    set_meanings(community.tables.get(), {"Great": 1, "Meh": 0, "Awful": -1}, [])
    assert (numbers(community, "great", "meh", "awful"), overall_matcher(community).top) == ([1, 0.5, 0], 10)


def test_a_middle_changes_no_rating_of_a_table_of_two():
    community = add_community("c", "0..1")
    store(community, record("yes"), record("meh"))
    set_meanings(community.tables.get(), {"meh": 0}, ["no", "meh"])
    assert (numbers(community, "yes", "no", "meh"), score(model="mean").score) == ([1, 0, 0.5], 0.75)


def test_a_new_scale_leaves_no_table_of_the_old_one():
    community = add_community("c", "ebay")
    fill_tables(community, parse_scale("0..2"))
    assert [(each.name, each.value) for each in community.tables.get().outcomes.all()] == [
        ("2", 1),
        ("1", 0.5),
        ("0", 0),
    ]
