"""What the result page adds to the result: how near a statement's vouchers stand, and what was left out."""

import json

import pytest

from aggregation.models import ModelDefaults, Statement
from tests.portal import ALEX, add_community, page_of, record, sign_up, store

ME, FRIEND, FAR = "me@example.com", "friend@example.com", "far@example.com"


def report_for(client, **query):
    return client.get(page_of(), {"q": json.dumps(query)}).context["report"]


@pytest.fixture
def me(alex, bazaar):
    """Two good ratings away from the one member who vouches for the ratee."""
    store(bazaar, record(), record(ratee=ME), record(ratee=FRIEND, rater=ME), record(ratee=FAR, rater=FRIEND))
    alex.post("/me/statements/", {"text": "I ship within a day"})
    sign_up("far", FAR).post(page_of(ALEX, "vouch", Statement.objects.get().pk))
    return sign_up("me", ME)


def test_vouchers_are_sought_as_far_as_the_admin_has_set(me):
    assert report_for(me).statements[0]["depth"] == 2
    ModelDefaults.objects.create(model="yenta", params={"depth": 1})
    assert report_for(me).statements[0]["depth"] is None


@pytest.mark.parametrize(("depth", "found"), [(1, None), (2, 2)])
def test_under_yenta_the_statements_agree_with_the_score(me, depth, found):
    report = report_for(me, model="yenta", params={"depth": depth})
    assert report.statements[0]["depth"] == found
    assert (report.result.score is None) == (found is None)


def test_what_was_left_out_counts_the_ratees_set_aside_records_and_shows_none(browser, bazaar):
    store(add_community("forum", "thumbs"), record("up"))
    unreadable = [record(time="private words"), record(time="soon"), record(ratee="bo", time="soon")]
    store(bazaar, record(), record("odd"), *unreadable)
    page = " ".join(browser.get(page_of()).text.split())
    assert "Bazaar: 1 not in the lookup table. 2 rows were rejected," in page
    assert "Forum: nothing. </li>" in page
    assert "private words" not in page
