"""Filtering a feedback page."""

import json
import re
from datetime import date, datetime

import pytest
from django.utils import timezone

from communities.models import Account, Feedback, Outcome
from tests.portal import ALEX, add_community, form_values, page_of, record, store

PAGE = ALEX, "feedback", "crafts"


def rating(comment, value, time, role):
    return record(value, comment=comment, time=datetime.fromisoformat(f"{time}Z").timestamp(), role=role)


@pytest.fixture(autouse=True)
def crafts(db):
    crafts = add_community("crafts", "stars")
    store(
        crafts,
        rating("a", 5, "2024-02-29T23:59:59", "seller"),
        rating("b", 1, "2024-03-01T00:00:00", "seller"),
        rating("c", "2 stars", "2024-03-02T23:59:59", "buyer"),
        rating("d", 3, "2024-03-03T00:00:00", None),
        rating("e", "odd", "2024-03-04T12:00:00", "seller"),
        rating("f", 1.5, "2024-03-05T12:00:00", "seller"),
    )
    return crafts


def listed(page):
    return "".join(re.findall(r'<p class="said">(\w)\b', page.text))


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        ({}, "fedcba"),
        ({"outcome": "negative"}, "fcb"),
        ({"outcome": "neutral"}, "d"),
        ({"outcome": "is:2"}, "c"),
        ({"outcome": "unmapped"}, "e"),
        ({"role": "buyer"}, "c"),
        ({"since": "2024-03-01", "until": "2024-03-02"}, "cb"),
        ({"since": "0001-01-01", "until": "9999-12-31"}, "fedcba"),
        ({"outcome": "negative", "role": "seller", "until": "2024-03-04"}, "b"),
    ],
)
def test_the_agent_and_the_ratee_filter_by_outcome_role_and_period(browser, alex, chosen, expected):
    assert listed(browser.get(page_of(*PAGE), chosen)) == expected
    assert listed(alex.get(f"/me/accounts/{Account.objects.get().pk}/", chosen)) == expected


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        ({"outcome": "is:4"}, "No rating matches"),
        ({"outcome": "splendid"}, "Select a valid choice"),
        ({"since": "2024-03-02", "until": "2024-03-01"}, "ends before it begins"),
        ({"until": "2024-03-04T11:00:00"}, "Enter a valid date"),
    ],
)
def test_an_empty_list_says_why(browser, chosen, words):
    page = browser.get(page_of(*PAGE), chosen)
    assert (listed(page), words in page.text) == ("", True)


def test_a_value_has_the_outcome_of_its_own_period(browser, crafts):
    table = crafts.tables.get(kind="overall")
    Outcome.objects.create(table=table, name="5", value=0.4, since=date(2024, 6, 1))
    store(crafts, rating("g", 5, "2024-06-01T00:00:00", None))
    assert listed(browser.get(page_of(*PAGE), {"outcome": "negative"})) == "gfcb"
    assert listed(browser.get(page_of(*PAGE), {"outcome": "positive"})) == "a"


def test_an_agent_does_not_see_a_rating_that_is_held_for_removal(browser):
    Feedback.objects.filter(comment="b").update(held_at=timezone.now())
    assert listed(browser.get(page_of(*PAGE))) == "fedca"


def test_as_of_tells_a_ratings_day_and_not_its_time(browser):
    def as_of(moment):
        return listed(browser.get(page_of(*PAGE), {"q": json.dumps({"as_of": moment})}))

    assert as_of("2024-03-04T00:00:00Z") == as_of("2024-03-04T23:00:00Z") == "edcba"
    assert as_of("2024-03-03T23:59:59Z") == "dcba"


def test_the_filter_and_the_query_are_kept_from_page_to_page(browser, crafts):
    store(crafts, *(record(1, comment="x") for _ in range(50)), record(5, comment="y"))
    chosen = {"q": '{"model":"mean"}', "outcome": "negative"}
    first = browser.get(page_of(*PAGE), chosen)
    assert chosen.items() <= form_values(first).items()
    older = re.search(r'href="([^"]+)">Older', first.text)[1].replace("&amp;", "&")
    assert listed(first) + listed(browser.get(page_of(*PAGE) + older)) == "fcb" + "x" * 50
