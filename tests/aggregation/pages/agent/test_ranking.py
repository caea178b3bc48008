"""The ranking takes the result page's weights, presets and price."""

import json
import re
from html import unescape

import pytest

from aggregation.models import SavedQuery
from aggregation.pages.presets import PRESETS
from tests.aggregation.pages.reading import visible
from tests.portal import add_community, days_ago, form_values, record, score, store

ANN, BO = "ann@example.com", "bo@example.com"


@pytest.fixture(autouse=True)
def rivals(bazaar):
    """Ann is good in the bazaar and bad in the forum, and Bo is the other way round."""
    store(bazaar, record("positive", ANN), record("negative", BO))
    store(add_community("forum"), record("negative", ANN), record("positive", BO))
    add_community("elsewhere")


def submit(browser, page, changes=(), preset=None):
    """Post the page's form as a browser would, by its main button or a preset's."""
    pattern = f'formaction="([^"]+)"[^>]*>{preset}<' if preset else r'id="settings"[^>]*action="([^"]+)"'
    values = form_values(page) | dict(changes) | ({"preset": ""} if preset else {})
    action = unescape(re.search(pattern, page.text)[1])
    return browser.post(action, {name: value for name, value in values.items() if value is not None})


def start(browser, candidates=f"{ANN}\n{BO}", **query):
    page = browser.get("/ranking/", {"q": json.dumps(query)})
    return submit(browser, page, {"candidates": candidates, "order": "score"})


def scores(page):
    return [(result.ratee, pytest.approx(result.score)) for result, *_ in page.context["ranked"]]


def test_weights_change_the_order_and_last_from_one_ranking_to_the_next(browser):
    page = submit(browser, start(browser), {"communities.forum.weight": 3})
    assert scores(page) == scores(submit(browser, page)) == [(BO, 0.75), (ANN, 0.25)]
    page = submit(browser, page, {"use.forum": None})
    assert (scores(page), "Forum is left out" in page.text) == ([(ANN, 1), (BO, 0)], True)
    assert "Score, by your settings 1.00" in visible(
        browser.get(unescape(re.search(r'href="(/ratees/[^"]+)"', page.text)[1]))
    )
    page = submit(browser, page, {"use.forum": "on", "communities.forum.weight": 1})
    assert (dict(scores(page)), page.context["link"]) == ({ANN: 0.5, BO: 0.5}, "?q=%7B%7D")


def test_only_the_candidates_communities_are_offered_and_other_settings_are_kept(browser):
    query = {"communities": {"elsewhere": {"weight": 4}, "forum": {"values": {"negative": 0.5}}}}
    page = submit(browser, start(browser, **query))
    assert [name for name in form_values(page) if name.startswith("use.")] == ["use.bazaar", "use.forum"]
    assert scores(page) == [(ANN, 0.75), (BO, 0.5)]
    assert page.context["ranked"][0][0].query.communities["elsewhere"].weight == 4


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_a_preset_replaces_the_weights_and_keeps_the_price(browser, bazaar, preset):
    store(bazaar, *(record("+1", "cy", rater=str(n), amount=50, time=days_ago(3 * n)) for n in range(1, 60)))
    store(bazaar, record("0", "cy", amount=90, time=days_ago(2)))
    page = start(browser, "bazaar:cy")
    assert "✓ Good" in visible(page)
    page = submit(browser, page, {"amount": 5000, "use.bazaar": None}, preset.title)
    assert scores(page) == [("bazaar:cy", score("bazaar:cy", **preset.query).score)]
    assert ("! Caution" in visible(page), form_values(page)["amount"]) == (True, "5000")
    assert re.findall('aria-current="true">([^<]+)', page.text) == [preset.title]


def test_a_saved_query_is_among_the_presets(browser, agent):
    SavedQuery.objects.create(owner=agent, name="Mine", query={"communities": {"bazaar": {"weight": 4}}})
    assert scores(submit(browser, start(browser), preset="Mine")) == [(ANN, 0.8), (BO, 0.2)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"communities.forum.weight": "-1"}, "Weight of Forum: Ensure this value is greater"),
        ({"amount": "lots"}, "Price of your deal: Enter a number"),
        ({"candidates": "http://testserver/p/shop/"}, "A profile's link cannot be ranked"),
        ({"candidates": "\n".join(map(str, range(21)))}, "at most 20"),
    ],
)
def test_bad_input_names_its_cause_and_is_kept(browser, changes, words):
    page = submit(browser, start(browser), changes)
    assert (page.status_code, words in visible(page)) == (400, True)
    assert changes.items() <= form_values(page).items()


@pytest.mark.parametrize("q", ["{", '{"communities": 5}', '{"communities": {"gone": {"weight": 2}}}'])
def test_a_bad_link_names_its_cause_and_keeps_the_candidates(browser, q):
    page = browser.post(f"/ranking/?q={q}", {"candidates": ANN, "model": "oras"})
    assert (page.status_code, 'class="note error">' in page.text) == (400, True)
    assert scores(submit(browser, page)) == [(ANN, 0.5)]
