import random
from collections import Counter
from dataclasses import replace

import pytest

from communities.adapters import stackexchange as module
from communities.adapters.base import AccountError, Identity, PartnerError
from communities.adapters.stackexchange import StackExchangeAdapter
from tests.communities.adapters.pulling import pull, pull_around
from tests.communities.adapters.standins.stackexchange import StackExchange, error

ANN = Identity("42", "Ann O'Dea")


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setattr(module, "PAGE_SIZE", 4)
    with StackExchange() as site:
        site.add_user(42, "Ann O&#39;Dea", "<p>oras-123</p>")
        yield site


@pytest.fixture
def adapter(site):
    return StackExchangeAdapter(site.connection())


@pytest.mark.parametrize("name", ["42", "https://site.example/users/42/ann?tab=profile"])
def test_the_profile_includes_about_me(adapter, name):
    assert adapter.profile(name) == (ANN, "<p>oras-123</p>")


@pytest.mark.parametrize("name", ["43", "ann", "42;43"])
def test_an_unknown_user_is_an_account_error(adapter, name):
    with pytest.raises(AccountError, match="number"):
        adapter.profile(name)


def test_only_judgements_by_others_count_and_the_type_gives_the_sign(site, adapter):
    site.rate(42, "post_upvoted", time=1, points=0)
    site.rate(42, "post_downvoted", time=2, points=-2)
    for kind in ("voter_downvotes", "asker_accepts_answer", "association_bonus", "something_new"):
        site.rate(42, kind, time=3)
    stored, _ = pull(adapter, ANN)
    assert [(r.ratee, r.time, r.value) for r in stored.values()] == [("42", 2, "-1"), ("42", 1, "+1")]


@pytest.mark.parametrize("twins", [2, 5, 9])
def test_votes_in_one_second_stay_apart_across_pages(site, adapter, twins):
    for time in [1] * twins + [2, 3, 4]:
        site.rate(42, time=time)
    assert len(pull(adapter, ANN)[0]) == twins + 3


@pytest.mark.parametrize("new", [1, 2, 3, 4, 5])
def test_events_pushed_onto_the_next_page_count_once(site, adapter, new):
    for time in range(1, 10):
        site.rate(42, "post_unupvoted" if time == 6 else "post_upvoted", time=time)
    stored = pull_around(lambda: [site.rate(42, time=20 + n) for n in range(new)], adapter, ANN)
    assert sorted(record.time for record in stored.values()) == [1, 2, 3, 4, 7, 8, 9]


def test_a_later_pull_stops_early_unless_a_reversal_points_further_back(site, adapter):
    for post in range(1, 21):
        site.rate(42, post=post, time=post)
    stored, cursor = pull(adapter, ANN)
    site.requests.clear()
    assert pull(adapter, ANN, cursor, stored)[0] == stored
    assert len(site.requests) == 1
    site.rate(42, "post_unupvoted", post=2, time=30, points=-10)
    assert stored.keys() - pull(adapter, ANN, cursor, stored)[0].keys() == {"superuser:42:post_upvoted:2:2:1"}


def test_a_fraud_reversal_takes_back_as_many_votes_as_its_points(site, adapter):
    for post in range(1, 6):
        site.rate(42, post=post, time=post)
    site.rate(42, "vote_fraud_reversal", post=None, time=9, points=-30)
    assert [record.time for record in pull(adapter, ANN)[0].values()] == [2, 1]


@pytest.mark.parametrize("seed", range(4))
def test_pulls_over_time_agree_with_a_plain_tally_and_with_a_full_read(site, adapter, seed):
    rng, tally, stored, cursor, time = random.Random(seed), Counter(), {}, "", 1
    for _ in range(80):
        post, time = rng.randint(1, 3), time + rng.choice([0, 0, 1])
        undo = tally[post] and rng.random() < 0.4
        tally[post] += -1 if undo else 1
        site.rate(42, "post_unupvoted" if undo else "post_upvoted", post, time)
        if rng.random() < 0.15:
            stored, cursor = pull(adapter, ANN, cursor, stored)
    stored, _ = pull(adapter, ANN, cursor, stored)
    assert Counter(int(id_.split(":")[3]) for id_ in stored) == tally
    assert stored == pull(adapter, ANN)[0]


def test_backoff_is_passed_on_even_from_the_last_page(site, adapter):
    site.extra = {"backoff": 10}
    page = adapter.history(ANN, "")
    assert (page.more, page.wait) == (False, 10)


@pytest.mark.parametrize("status", [400, 200])
def test_a_throttle_gives_its_wait_and_is_not_permanent(site, adapter, status):
    site.answer = lambda request: error(502, "too many requests, more available in 7200 seconds", status)
    with pytest.raises(PartnerError, match="too many requests") as caught:
        adapter.history(ANN, "")
    assert (caught.value.permanent, caught.value.retry_after) == (False, 7200)


def test_a_history_too_long_to_read_without_a_key_does_not_look_complete(site, adapter):
    for time in range(1, 102):
        site.rate(42, time=time)
    with pytest.raises(AccountError, match="API key"):
        pull(StackExchangeAdapter(replace(site.connection(), token="")), ANN)
    assert len(pull(adapter, ANN)[0]) == 101


def test_a_deleted_post_takes_back_its_votes_until_it_is_undeleted(site, adapter):
    for time, kind in enumerate(
        ["post_upvoted", "post_downvoted", "answer_accepted", "post_flagged_as_spam"]
    ):
        site.rate(42, kind, post=1, time=time + 1)
    for post in range(10, 20):
        site.rate(42, post=post, time=post)
    whole, cursor = pull(adapter, ANN)
    site.rate(42, "post_deleted", post=1, time=30, points=-23)
    stored, cursor = pull(adapter, ANN, cursor, whole)
    assert sorted(record.time for record in stored.values()) == [4, *range(10, 20)]  # The penalty stays.
    assert stored == pull(adapter, ANN)[0]
    site.rate(42, "post_undeleted", post=1, time=40, points=23)
    assert pull(adapter, ANN, cursor, stored)[0] == whole
