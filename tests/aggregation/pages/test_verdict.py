"""The verdict leads on every page that shows a score."""

import json
import re
from xml.etree import ElementTree

import pytest
from django.utils.html import escape

from aggregation.models import Certificate
from aggregation.proof.certificates import KIND, check
from aggregation.proof.signing import sign
from aggregation.templatetags.figures import percent
from tests.aggregation.pages.reading import visible
from tests.portal import ALEX, add_community, days_ago, form_values, page_of, record, score, store

RECORDS = {"good": "+" * 60, "caution": "+" * 57 + "---", "poor": "--+" * 20, "unproven": "++"}


def ratings(signs, ratee=ALEX):
    return [
        record(f"{sign}1", ratee, rater=f"{ratee}{n}", time=days_ago(200 - 3 * n))
        for n, sign in enumerate(signs)
    ]


def certify(alex):
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 30})
    return Certificate.objects.get()


@pytest.mark.parametrize("level", RECORDS)
def test_every_page_gives_the_verdict_in_words_and_then_the_score(alex, browser, bazaar, level):
    store(bazaar, *ratings(RECORDS[level]))
    alex.post("/me/public/", {"handle": "alex"})
    result = score()
    chance = "" if level == "unproven" else percent(result.verdict.chance)
    pages = [
        browser.get(page_of(), {"q": '{"verdict": false}'}),
        browser.get(page_of(ALEX, "compare")),
        browser.post('/ranking/?q={"verdict":false}', {"candidates": ALEX, "model": "oras"}),
        alex.get("/me/"),
        browser.get("/p/alex/"),
        browser.get(f"/certificates/{certify(alex).pk}/"),
    ]
    for page in pages:
        assert f'class="level {level}"' in page.text
        assert re.search(f"{level.title()} {chance}.*Score.* {result.score:.2f}", visible(page))
        assert all(escape(reason) in page.text for reason in result.verdict.reasons)
        assert not re.search(r"\b(High|Middling|Low|Forecast:)", visible(page))
    title, *drawn = ElementTree.fromstring(browser.get("/p/alex/badge.svg").text)
    counts = f"{RECORDS[level].count('+')} of {len(RECORDS[level])} ratings had no complaint"
    assert re.search(f"{level.title()},? {chance}.* {counts} . score {result.score:.2f}", title.text)
    for text in (
        " ".join(text for each in drawn for text in each.itertext()),
        visible(browser.get("/p/alex/embed/")),
    ):
        assert re.search(f"{level.title()} {chance}.*{counts}", text)
        assert "score" not in text.lower()


def test_a_certificate_without_a_verdict_still_shows_its_score(alex, client, bazaar):
    store(bazaar, record("neutral"))
    claims = check(certify(alex).token).claims
    del claims["result"]["verdict"]
    page = visible(client.post("/certificates/", {"certificate": sign(claims, KIND)}))
    assert ("Valid" in page, "no verdict" in page, "Score 0.50" in page) == (True, True, True)
    assert "Unproven" not in page


def test_the_verdict_stays_where_the_agents_filters_leave_no_score(browser, bazaar):
    store(bazaar, *ratings(RECORDS["poor"]))
    page = visible(browser.get(page_of(), {"q": '{"filters": {"window_days": 1}}'}))
    assert re.search("Verdict ✕ Poor .* No data .* No ratings in the last day", page)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"as_of": "2023-12-01T00:00:00Z"}, "This is as of 1 Dec 2023."),
        ({"role": "buyer"}, "Only deals as a buyer count here."),
        ({"communities": {"bazaar": {"weight": 0}}}, "Bazaar is left out"),
    ],
)
def test_a_link_that_narrows_the_verdict_says_so(browser, bazaar, query, words):
    store(bazaar, record())
    assert words not in visible(browser.get(page_of()))
    for name in "result", "compare":
        assert words in visible(browser.get(page_of(ALEX, name), {"q": json.dumps(query)}))


def test_a_deal_far_larger_than_the_record_is_not_good_under_any_preset(browser, bazaar):
    store(bazaar, *(each | {"amount": 50} for each in ratings(RECORDS["good"])))
    assert "Verdict ✓ Good" in visible(browser.get(page_of()))
    for choice in browser.get(page_of(), {"q": '{"amount": 5000}'}).context["choices"]:
        assert "Verdict ! Caution" in visible(browser.get(page_of() + choice["link"]))


def test_candidates_are_ranked_by_verdict_or_else_by_score(browser, bazaar):
    records = RECORDS | {"worse": "-" * 40}
    store(bazaar, *(each for name, signs in records.items() for each in ratings(signs, name)))

    def ranked(order):
        candidates = "\n".join(f"bazaar:{name}" for name in reversed(records))
        page = browser.post("/ranking/", {"candidates": candidates, "model": "mean", "order": order})
        return re.findall(r">bazaar:(\w+)</a>", page.text)

    assert ranked("verdict") == ["good", "caution", "unproven", "poor", "worse"]
    assert ranked("score") == ["unproven", "good", "caution", "poor", "worse"]


def test_communities_can_be_combined_by_their_evidence(browser, bazaar):
    store(bazaar, *ratings("--------"))
    store(add_community("crafts"), record())
    store(add_community("forum"), record())
    values = form_values(browser.get(page_of(), {"q": '{"model": "mean"}'}))
    assert "Score, by your settings 0.67" in visible(browser.post(page_of(), values, follow=True))
    chosen = {"combine": "evidence", "save": "", "query_name": "Mine"}
    page = browser.post(page_of(), values | chosen, follow=True)
    assert "Score, by your settings 0.20" in visible(page)
    assert "Crafts 0.11" in visible(page)  # Without it, one of nine ratings is positive.
    assert re.search("0.80000 . 0.00000 . 0.10000 . 1.00000 . 0.10000 . 1.00000 = 0.20000", visible(page))
    assert form_values(page)["combine"] == "evidence"
    assert "times their evidence" in browser.get("/profiles/").text


@pytest.mark.parametrize(
    ("share", "places", "text"),
    [
        (0, 0, "0%"),
        (0.004, 0, "<1%"),
        (0.004, 1, "0.4%"),
        (0.996, 0, ">99%"),
        (0.9996, 1, ">99.9%"),
        (1, 0, "100%"),
    ],
)
def test_a_chance_is_never_rounded_to_a_certainty(share, places, text):
    assert percent(share, places) == text
