"""What the result page adds to the result: the forecast, and how near a statement's vouchers stand."""

import json
import random

import pytest

from aggregation.models import ModelDefaults, Statement
from tests.portal import ALEX, add_community, page_of, record, score, sign_up, store

ME, FRIEND, FAR = "me@example.com", "friend@example.com", "far@example.com"
AS_OF = "2024-01-01T00:00:00Z"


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


def test_the_forecast_is_the_result_itself_unless_that_is_filtered_or_detailed(browser, bazaar):
    store(bazaar, record("negative", rater="bo"), record(rater="bo", dimensions={"delivery": 5}))
    expected = score(model="forecast", as_of=AS_OF).score
    plain = report_for(browser, model="forecast", as_of=AS_OF)
    assert plain.forecast is plain.result
    for narrowed in {"filters": {"latest_per_rater": True}}, {"dimension": "delivery"}:
        report = report_for(browser, model="forecast", as_of=AS_OF, **narrowed)
        assert report.result.score > report.forecast.score == expected


@pytest.mark.parametrize("model", ["oras", "forecast"])
def test_the_agents_own_numbers_do_not_bend_the_forecast(browser, model):
    """Those who get 4 stars here get 1 now and then, so the fit learns that warm praise tells more."""
    crafts, dice = add_community("crafts", "stars"), random.Random(0)
    usual = {f"m{n}": [5] * 30 + [1] if n % 2 else [4, 4, 1] for n in range(100)} | {ALEX: [5, 4, 4, 1]}
    store(crafts, *(record(dice.choice(stars), ratee) for _ in range(10) for ratee, stars in usual.items()))
    own = {"as_of": AS_OF, "communities": {"crafts": {"values": {"4": 1}}}}
    expected = score(model="forecast", as_of=AS_OF).score
    assert score(model="forecast", **own).score != expected
    assert report_for(browser, model=model, **own).forecast.score == expected


def test_what_was_left_out_counts_the_ratees_set_aside_records_and_shows_none(browser, bazaar):
    store(add_community("forum", "thumbs"), record("up"))
    unreadable = [record(time="private words"), record(time="soon"), record(ratee="bo", time="soon")]
    store(bazaar, record(), record("odd"), *unreadable)
    page = " ".join(browser.get(page_of()).text.split())
    assert "Bazaar: 1 not in the lookup table. 2 records were set aside," in page
    assert "Forum: nothing. </li>" in page
    assert "private words" not in page
