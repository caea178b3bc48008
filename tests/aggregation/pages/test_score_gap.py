"""Where a score and a verdict seem to disagree, one sentence says why."""

import json
import re

import pytest

from aggregation.models import Certificate
from tests.aggregation.pages.reading import visible
from tests.aggregation.pages.test_verdict import ratings
from tests.portal import ALEX, add_community, page_of, record, store

STEADY, TURNED = "+" * 60, "+" * 58 + "-" * 6


def gaps(page):
    return re.findall('class="score-gap">(.*?)<', page.text)


@pytest.mark.parametrize(
    ("signs", "query", "words"),
    [
        (STEADY, {}, None),
        ("--+" * 20, {}, None),
        ("++", {"role": "buyer"}, None),
        ("++", {}, "prove too little"),
        (TURNED, {}, "good past"),
        (STEADY, {"amount": 5000}, "size of your deal"),
        (STEADY, {"communities": {"bazaar": {"values": {"positive": 0.55}}}}, "what each rating is worth"),
    ],
)
def test_the_sentence_names_the_cause(browser, bazaar, signs, query, words):
    store(bazaar, *(each | {"amount": 50} for each in ratings(signs)))
    found = gaps(browser.get(page_of(), {"q": json.dumps(query)}))
    assert [words in each for each in found] == ([True] if words else [])


def test_one_rating_elsewhere_halves_the_score_and_leaves_the_verdict(browser, bazaar):
    store(bazaar, *ratings(STEADY))
    store(add_community("forum"), record("negative"))
    assert re.search("Good .* 0.50 .* a community with few ratings more say", visible(browser.get(page_of())))


def test_every_page_with_both_has_the_sentence(alex, browser, bazaar):
    store(bazaar, *ratings(TURNED))
    alex.post("/me/public/", {"handle": "alex"})
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    pages = [
        browser.post("/ranking/", {"candidates": ALEX, "model": "oras"}),
        *map(alex.get, ["/me/", "/p/alex/", f"/certificates/{Certificate.objects.get().pk}/"]),
    ]
    [expected] = gaps(browser.get(page_of()))
    assert list(map(gaps, pages)) == [[expected]] * 4


def test_a_warning_that_repeats_a_reason_is_folded_away_and_any_other_is_not(browser, bazaar):
    store(bazaar, *ratings(TURNED))
    open_part, _, folded = browser.get(page_of()).text.partition('<details id="why"')
    assert ["5 of the last 5 ratings are negative" in each for each in (open_part, folded)] == [False, True]
    store(bazaar, *(record(ratee="bo", rater="friend") for _ in range(12)))
    assert "1 reviewer decides 100%" in browser.get(page_of("bazaar:bo")).text.partition("<details")[0]
