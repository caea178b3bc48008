"""The verdict in a look-up: what it follows, and that its cache never shows an earlier state."""

import time

import msgspec
import pytest

from aggregation.reputation import verdict as module
from aggregation.scoring import summarise_record
from communities.consent import decisions
from communities.models import Ratee
from oras.demo.stories import COMMUNITIES, STORIES, invent
from tests.aggregation.scoring import twins
from tests.portal import ALEX, DAY, add_community, days_ago, record, run, score, store

URL = "/api/v1/reputation"
T0 = days_ago(500)


def history(values, *, start=0, **fields):
    """One rating every two days, each by another rater of the highest reputation."""
    return [
        record(value, time=T0 + (start + 2 * at) * DAY, rater=f"r{start}-{at}", rater_reputation=1, **fields)
        for at, value in enumerate(values)
    ]


@pytest.fixture
def seller(bazaar):
    """Twelve good sales and then eight bad purchases."""
    sales = history(["positive"] * 12, role="seller", amount=50, dimensions={"care": 1})
    store(bazaar, *sales, *history(["negative"] * 8, start=30, role="buyer"))


def test_the_api_a_batch_and_the_command_give_the_same_verdict(api, seller):
    found = api.post(URL, {"ratee": ALEX}).json()["verdict"]
    assert list(found) == ["level", "chance", "interval", "reasons", "flags", "version"]
    risk = twins.change_point_risk("+" * 12 + "-" * 8, usual=0.05)
    assert (found["level"], found["chance"], found["version"]) == ("poor", pytest.approx(1 - risk), 2)
    assert found["flags"] == ["turned_worse", "worse_than_usual"]
    [entry] = api.post(f"{URL}/batch", {"queries": [{"ratee": ALEX}]}).json()["results"]
    assert entry["verdict"] == run("score", ALEX, "--json")["verdict"] == found
    headline, *lines = run("score", ALEX).splitlines()
    low, high = found["interval"]
    assert headline == (
        f"Verdict: poor; chance that the next deal goes well {1 - risk:.2f}, "
        f"90% interval {low:.2f} to {high:.2f}"
    )
    assert lines[0].strip() == found["reasons"][0]


def test_a_query_can_leave_it_out(api, seller):
    assert "verdict" not in api.post(URL, {"ratee": ALEX, "verdict": False}).json()
    assert "Verdict" not in run("score", ALEX, "--query", '{"verdict": false}')


@pytest.mark.parametrize("bad", [{"verdict": "no"}, {"verdict": 0}, {"combine": "median"}])
def test_a_bad_value_is_refused_by_its_name(api, seller, bad):
    assert [api.post(URL, {"ratee": ALEX, **bad}).json()["field"]] == list(bad)


def test_the_schema_describes_it(client, db):
    schemas = msgspec.json.decode(client.get("/api/v1/schema").content)["components"]["schemas"]
    assert schemas["Verdict"]["properties"]["level"]["enum"] == ["caution", "good", "poor", "unproven"]
    assert "suspected_fakes" in schemas["Verdict"]["properties"]["flags"]["items"]["enum"]
    assert "verdict" in schemas["Result"]["properties"].keys() - schemas["Result"]["required"]
    assert schemas["Query"]["properties"]["combine"]["enum"] == ["weights", "evidence"]


def test_it_follows_as_of_role_amount_and_weights(seller):
    queries = [
        {},
        {"as_of": T0 + 25 * DAY},
        {"as_of": T0 - 1},
        {"role": "buyer"},
        {"role": "seller"},
        {"role": "seller", "amount": 250},
        {"communities": {"bazaar": {"weight": 0}}},
    ]
    levels = [score(**query).verdict.level for query in queries]
    assert levels == ["poor", "good", "unproven", "poor", "good", "caution", "unproven"]


@pytest.mark.parametrize(
    "query",
    [
        {"model": "sporas"},
        {"params": {"time_weight": 1, "size_weight": 0}},
        {"filters": {"window_days": 1}},
        {"dimension": "care"},
        {"communities": {"bazaar": {"values": {"negative": 1}}}},
    ],
)
def test_it_follows_nothing_else_that_changes_the_score(seller, query):
    other, usual = score(as_of=T0 + 50 * DAY, **query), score(as_of=T0 + 50 * DAY)
    assert other.score != usual.score
    assert other.verdict == usual.verdict


def test_combining_by_evidence_keeps_single_ratings_from_lifting_the_score(bazaar):
    store(bazaar, *history(["negative", "positive", "negative", "positive", "negative"] * 40))
    for slug in "crafts", "gigs":
        store(add_community(slug, "stars"), record(5))
    by_weights, by_evidence = score(model="mean"), score(model="mean", combine="evidence")
    assert (by_weights.score, by_evidence.score) == pytest.approx((0.8, 82 / 202))
    assert by_evidence.verdict == by_weights.verdict
    assert by_weights.verdict.level == "poor"
    assert score(
        model="mean", combine="evidence", communities={"gigs": {"weight": 9}}
    ).score == pytest.approx(90 / 210)


def test_the_same_ratings_in_two_communities_count_once(bazaar):
    store(bazaar, *history(["positive"] * 4))
    store(add_community("crafts", "stars"), *history([5] * 4))
    result = score()
    assert (result.count, result.verdict.level) == (8, "unproven")


def test_a_record_is_summarised_once_for_any_weights_and_amounts(seller, monkeypatch):
    calls = []
    monkeypatch.setattr(
        module, "summarise_record", lambda *a, **k: calls.append(a) or summarise_record(*a, **k)
    )
    for weight in 1, 2, 3:
        score(communities={"bazaar": {"weight": weight}}, amount=weight)
    assert len(calls) == 1


def test_the_cache_follows_the_date(bazaar):
    """Complaints stop being news to the forecast after a year, although no rating has changed."""
    store(bazaar, *history(["positive"] * 40 + ["negative"] * 2))
    fresh, old = (score(as_of=T0 + days * DAY).verdict for days in (90, 500))
    assert (fresh.level, old.level) == ("caution", "good")
    assert fresh.chance < old.chance


def test_the_cache_follows_new_ratings_edits_and_the_lookup_table(bazaar):
    def chance():
        return score().verdict.chance

    records = history(["positive"] * 10)
    store(bazaar, *records[:9])
    assert chance() == pytest.approx(13.75 / 14)
    store(bazaar, records[9], finish=False)
    assert chance() == pytest.approx(14.75 / 15)
    store(bazaar, records[0] | {"value": "negative"}, finish=False)
    assert chance() == pytest.approx(13.75 / 15)
    outcome = bazaar.tables.get(kind="overall").outcomes.get(name="negative")
    outcome.polarity = 0
    outcome.save()
    assert chance() == pytest.approx(14.75 / 15)


@pytest.mark.parametrize("decide", [decisions.pause, decisions.withdraw])
def test_nothing_of_a_paused_or_withdrawn_community_remains(seller, bazaar, decide):
    store(add_community("crafts", "stars"), record(5))
    assert score().verdict.level == "poor"
    decide(Ratee.objects.get(), bazaar)
    found = score().verdict
    assert found.level == "unproven"
    assert "The only rating had no complaint." in found.reasons


@pytest.mark.slow
def test_of_the_demos_examples_only_the_steady_seller_is_good(db):
    for slug, records in invent(time.time()).items():
        store(add_community(slug, COMMUNITIES[slug][1]), *records)
    steady, newcomer, *others = (score(story.email).verdict.level for story in STORIES)
    assert (steady, newcomer) == ("good", "unproven")
    assert [level in ("caution", "poor") for level in others] == [True] * 4
    assert "communities_disagree" in score("two-faced@example.com").verdict.flags
    assert "turned_worse" in score("turned@example.com").verdict.flags
