"""Warnings, backtests and suggested weights, as the portal serves them."""

import json
from urllib.parse import parse_qs

import pytest

from aggregation import tasks
from aggregation.models import Backtest
from aggregation.passes import finish_pass
from communities.consent import decisions
from tests.aggregation.pages.reading import visible
from tests.portal import ALEX, DAY, T0, add_community, form_values, page_of, record, run, score, store


def test_a_warning_reaches_the_api_the_page_and_the_command_with_its_evidence(api, browser, bazaar):
    store(bazaar, *(record(amount=10, rater=str(n), time=T0 + n * DAY) for n in range(30)))
    assert "small_deals" not in api.post("/api/v1/reputation", {"ratee": ALEX, "amount": 12}).text
    warnings = api.post("/api/v1/reputation", {"ratee": ALEX, "amount": 900}).json()["warnings"]
    [warning] = [each for each in warnings if each["code"] == "small_deals"]
    assert (warning["community"], 900 in warning["evidence"].values()) == ("bazaar", True)
    assert warning["message"] in run("score", ALEX, "--query", '{"amount": 900}')
    page = browser.post(page_of(), form_values(browser.get(page_of())) | {"amount": "900"}, follow=True)
    assert f"Bazaar: {warning['message']}" in visible(page)


def test_the_heaviest_ratings_are_listed_with_their_share(browser, bazaar):
    store(bazaar, record(rater_reputation=0.1), record("odd"), record("negative", rater_reputation=0.3))
    heaviest = browser.get(page_of(), {"q": '{"params": {"time_weight": 0}}'}).context["report"].heaviest
    assert [(row.value, share) for share, _, row in heaviest] == [
        ("negative", pytest.approx(0.75)),
        ("positive", pytest.approx(0.25)),
    ]


def test_named_anchors_are_kept_as_hashes_and_decide_who_counts(admin_client, bazaar):
    store(bazaar, record(rater="first", time=T0), record("negative", rater="trusted-one", time=T0 + 1))
    anchored = {"credibility": "anchored", "time_weight": 0}
    assert score(params=anchored).score == 0.5
    url = "/manage/bazaar/settings/"
    admin_client.post(url, form_values(admin_client.get(url)) | {"anchors": "trusted-one\r\n"})
    finish_pass(bazaar.pk)
    assert score(params=anchored).score < 0.1
    assert "trusted-one" not in str([*type(bazaar).objects.values(), *type(bazaar).history.values()])


def test_a_communitys_page_ranks_the_models_once_a_worker_has_tested_them(browser, bazaar, alex):
    people = {ALEX: "positive", "cheat": "negative"}
    days = [{"rater": str(n), "time": T0 + n * DAY} for n in range(100)]
    store(bazaar, *(record(value, who, **day) for day in days for who, value in people.items()))
    assert "replaying" in browser.get("/communities/bazaar/").text
    tasks.run_backtest(bazaar.pk)
    page = browser.get("/communities/bazaar/", {"model": "mean"})
    assert "predict 30 of the latest ratings" in page.text
    assert (page.context["plotted"]["auc"], page.context["plotted"]["brier"]) == (1, 0)
    assert 'cx="100.00%" cy="0.00%"' in page.text
    assert "1.000 1.000\N{EN DASH}1.000" in visible(page)
    assert "list at the time got 50.0% of the ratings, and 100% of the complaints." in page.text
    assert "Baseline: 50% for everybody 0.500 0.500 0.250" in visible(page)
    assert "Good 15 (50%) 0.0% 0% ! Caution 0 (0%) \N{EN DASH} 0% ✕ Poor 15 (50%) 100.0% 100%" in visible(
        page
    )
    assert not Backtest.objects.get().wanted

    decisions.withdraw(alex.ratee, bazaar)
    assert not Backtest.objects.exists()


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "today"])
def test_a_communitys_page_shows_what_a_backtest_by_any_release_says_of_the_verdict(browser, bazaar, release):
    store(bazaar, *(record("positive" if n % 3 else "negative", rater=str(n)) for n in range(20)))
    browser.get("/communities/bazaar/")
    tasks.run_backtest(bazaar.pk)
    report = Backtest.objects.get().report
    stored = {
        "0.1.0": {key: report[key] for key in ("tested", "negatives", "models")},
        "0.2.0": report | {"verdict": {"rests_on": "plain_record", "levels": report["verdict"]["levels"]}},
    }
    Backtest.objects.update(report=stored.get(release, report))
    page = visible(browser.get("/communities/bazaar/"))
    assert ("Guessing gives 50%" in page) == (release == "today")
    assert ("Verdict beforehand" in page, "ORAS weighted average" in page) == (release != "0.1.0", True)


def test_weights_are_suggested_by_agreement_and_too_few_shared_ratees_is_said(browser, db):
    people = [ALEX, *(f"p{n}@example.com" for n in range(19))]
    for slug, values in {
        "here": range(20),
        "alike": range(20),
        "opposite": range(19, -1, -1),
        "few": [3],
    }.items():
        store(add_community(slug, "0..19"), *map(record, values, people))
    page = browser.get(page_of(ALEX, "suggest", "here"))
    assert "Too few people" in page.text
    applied = json.loads(parse_qs(page.context["applied"][1:])["q"][0])["communities"]
    assert applied == {"here": {"weight": 1}, "alike": {"weight": 1}, "opposite": {"weight": 0}}
