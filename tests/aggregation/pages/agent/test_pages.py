import json
import re

import pytest

from aggregation.models import SavedQuery
from aggregation.pages.presets import PRESETS
from aggregation.scoring import MODELS
from communities.lifecycle.removing import remove_community
from communities.pull import pull_now
from oras.models import User
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, add_community, form_values, page_of, paper_example, record, score, store

PAPER = {"params.time_weight": "0", "params.size_weight": "0"}


@pytest.fixture(autouse=True)
def example(bazaar):
    store(bazaar, *paper_example())


def shown(response):
    return float(re.search(r'id="global-score" value="([^"]+)"', response.text)[1])


def submit(browser, changes, url=None, **kwargs):
    values = form_values(browser.get(url or page_of())) | changes
    return browser.post(
        url or page_of(), {k: v for k, v in values.items() if v is not None}, follow=True, **kwargs
    )


def test_a_look_up_leads_to_a_page_whose_url_hides_the_address(browser):
    page = browser.post("/ratees/", {"ratee": f" {ALEX} "}, follow=True)
    assert "alex" not in page.redirect_chain[0][0].lower()
    assert "10 ratings" in page.text


def test_the_papers_example_on_the_page(browser):
    page = submit(browser, PAPER)
    assert shown(page) == 0.65625
    assert re.findall(r"<td>(\d+%)</td>", page.text)[:3] == ["50%", "31%", "19%"]
    assert "Counts for 100%" in page.text


def test_the_page_agrees_with_the_api(browser, api):
    store(add_community("crafts", "stars"), record(4, role="seller", amount=90), record(1, role="buyer"))
    store(add_community("forum", "thumbs"), record("down"))
    changes = {"communities.crafts.weight": "2.5", "communities.crafts.values.4": "0.9", "use.forum": None}
    page = submit(browser, changes | {"params.credibility": "equal", "as_of": "2024-06-01T12:00:00"})
    query = {
        "ratee": ALEX,
        "as_of": "2024-06-01T12:00:00Z",
        "communities": {"crafts": {"weight": 2.5, "values": {"4": 0.9}}, "forum": {"weight": 0}},
        "params": {"credibility": "equal"},
    }
    assert shown(page) == api.post("/api/v1/reputation", query).json()["score"]
    assert shown(submit(browser, {}, page.redirect_chain[0][0])) == shown(page)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_can_be_chosen_and_shows_only_its_own_parameters(browser, model):
    page = submit(browser, {"model": model})
    result = score(model=model)
    assert {field.name for field in page.context["form"].param_fields} == {
        f"params.{p}" for p in result.query.params
    }
    again = submit(browser, {}, page.redirect_chain[0][0])
    assert again.context["report"].result.query.params == result.query.params
    assert again.context["report"].result.score == pytest.approx(result.score)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"params.time_weight": "0.9"}, "must add up to at most 1"),
        ({"params.time_weight": "nan"}, "Enter a number"),
        ({"communities.bazaar.weight": "-1"}, "greater than or equal to 0"),
        ({"as_of": "1900-01-01T00:00"}, "between 1970 and 9999"),
    ],
)
@pytest.mark.parametrize("headers", [{}, {"HX-Request": "true"}])
def test_bad_settings_show_the_cause_and_no_score(browser, changes, words, headers):
    page = submit(browser, changes, headers=headers)
    assert (page.status_code, words in page.text, "global-score" in page.text) == (400, True, False)
    assert headers or changes.items() <= form_values(page).items()


@pytest.mark.parametrize(
    ("q", "cause"),
    [
        ("{", "not valid JSON"),
        ("[]", "must be a JSON object"),
        ('{"communities": {"gone": {}}}', "communities.gone: is not a community"),
        ('{"model": 5}', "model: must be one of"),
    ],
)
def test_a_bad_link_names_the_cause_and_offers_the_defaults(browser, q, cause):
    page = browser.get(page_of(), {"q": q})
    assert cause in page.text
    assert (page.status_code, "Use the default query" in page.text) == (400, True)


def test_no_data_staleness_and_nobody_are_three_answers(browser, feed):
    assert "weight 0" in submit(browser, {"use.bazaar": None}).text
    feed.consent(ALEX)
    pull_now(feed.community)
    assert "out of date" not in browser.get(page_of()).text
    feed.before = lambda request: Answer(status=500)
    pull_now(feed.community)
    assert "Shop is out of date" in browser.get(page_of()).text
    for url in page_of("nobody@example.com"), "/ratees/forged/":
        page = browser.get(url)
        assert (page.status_code, "Nobody shares" in page.text) == (404, True)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_a_valid_query(browser, name):
    page = browser.get(page_of(), {"preset": name})
    assert shown(page) == pytest.approx(score(**PRESETS[name].query).score)


def test_a_saved_query_is_reused_for_another_ratee_and_keeps_other_communities(browser, bazaar):
    store(add_community("forum", "thumbs"), record("up"))
    store(bazaar, record("neutral", "bo"))
    changes = {"communities.forum.weight": "4", "communities.bazaar.values.neutral": "0.1"}
    submit(browser, changes | {"save": "", "query_name": "Strict", "as_default": "on"})
    assert shown(browser.get(page_of("bazaar:bo"))) == 0.1
    assert shown(browser.get(page_of("bazaar:bo"), {"preset": "balanced"})) == 0.5

    submit(browser, {"save": "", "query_name": "Strict"}, page_of("bazaar:bo"))
    assert SavedQuery.objects.get().query["communities"]["forum"] == {"weight": 4}


def test_a_saved_query_is_listed_in_the_panels_words(browser):
    store(add_community("forum", "thumbs"), record("up"))
    changes = {
        "use.forum": "",
        "communities.bazaar.weight": "2.5",
        "communities.bazaar.values.neutral": "0.1",
    }
    changes |= {"role": "seller", "filters.latest_per_rater": "on", "save": "", "query_name": "Strict"}
    submit(browser, changes)
    listed = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", browser.get("/profiles/").text))
    expected = {
        "Model": "ORAS weighted average",
        "Bazaar": "Weight 2.5; neutral: 0.1",
        "Forum": "Left out",
        "Role": "As a seller",
        "Half-life in days": "180",
        "Rater credibility": "As the community reports it",
    }
    assert {label: listed[label] for label in expected} == expected


def test_saved_queries_are_their_owners_alone(browser, agent):
    theirs = SavedQuery.objects.create(owner=User.objects.create_user("other"), name="Theirs", query={})
    mine = SavedQuery.objects.create(owner=agent, name="Mine", query={"model": "mean"})
    assert "Theirs" not in browser.get("/profiles/").text + browser.get(page_of()).text
    for action in "delete", "default":
        assert browser.post(f"/profiles/{theirs.pk}/", {action: ""}).status_code == 404
        assert SavedQuery.objects.filter(pk=theirs.pk, is_default=False).exists()
    browser.post(f"/profiles/{mine.pk}/", {"default": ""})
    assert shown(browser.get(page_of())) == 0.65
    browser.post(f"/profiles/{mine.pk}/", {"delete": ""})
    assert list(SavedQuery.objects.all()) == [theirs]


def test_raw_feedback_is_text_under_pseudonyms_that_differ_by_ratee(browser, bazaar):
    hostile = "<script>alert(1)</script>"
    for ratee in "bo", "cy":
        store(
            bazaar,
            *(record(hostile, ratee, rater="nosy", comment=hostile, dimensions={hostile: 1}) for _ in "12"),
        )
    pages = [browser.get(page_of(f"bazaar:{ratee}", "feedback", "bazaar")).text for ratee in ("bo", "cy")]
    assert "&lt;script&gt;" in pages[0]
    assert hostile not in pages[0] + browser.get(page_of("bazaar:bo")).text
    assert "nosy" not in pages[0]
    [of_bo], [of_cy] = (set(re.findall(r"Reviewer (\w{6})", page)) for page in pages)
    assert of_bo != of_cy


def test_dimensions_stand_side_by_side(browser, bazaar):
    store(bazaar, record(dimensions={"delivery": 2, "quality": 5}))
    report = browser.get(page_of()).context["report"]
    assert [(name, result.score) for name, result in report.dimensions] == [
        ("delivery", 0.25),
        ("quality", 1),
    ]
    assert shown(submit(browser, {"dimension": "delivery"})) == 0.25


def test_the_comparison_has_every_model(browser):
    page = browser.get(
        page_of(ALEX, "compare"), {"q": json.dumps({"params": {"time_weight": 0, "size_weight": 0}})}
    )
    assert set(re.findall(r'data-model="(\w+)"', page.text)) == set(MODELS)
    scores = {row["model"].name: row["result"].score for row in page.context["general"]}
    assert (scores["oras"], scores["mean"], scores["beta"]) == (0.65625, 0.65, 6 / 9)


def test_a_saved_query_outlives_a_community_that_it_names(browser, agent):
    query = {"model": "mean", "communities": {"forum": {"weight": 2}}}
    SavedQuery.objects.create(owner=agent, name="Mine", is_default=True, query=query)
    remove_community(add_community("forum"))
    assert shown(browser.get(page_of())) == 0.65
