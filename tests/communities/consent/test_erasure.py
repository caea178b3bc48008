"""What goes with an erased account, and what must stay."""

from datetime import timedelta

import pytest
from django.utils import timezone

from aggregation import tasks
from aggregation.models import Backtest, CommunityPass, PendingScrub, Statement, Vouch
from aggregation.passes import PASS
from aggregation.passes.backtests import BACKTEST
from aggregation.proof import vouching
from communities.consent import decisions
from communities.jobs.leases import Busy
from communities.models import Address
from communities.pull import pull_now
from tests.portal import ALEX, add_community, record, run, sign_up, store, stored


def test_an_account_that_moves_to_a_withdrawn_address_is_erased(alex, feed):
    feed.consent(ALEX)
    feed.consent("m2", email="other@example.com")
    feed.feedback.append(record(ratee="m2"))
    pull_now(feed.community)
    decisions.withdraw(alex.ratee, feed.community)
    assert len(stored(feed.community)) == 1
    feed.consent("m2", email=ALEX)
    pull_now(feed.community)
    assert (list(feed.community.accounts.all()), stored(feed.community)) == ([], {})


@pytest.mark.parametrize("job", [PASS, BACKTEST], ids=lambda job: job.name)
def test_an_erasure_interrupts_a_job_that_may_have_read_the_feedback(alex, bazaar, job):
    store(bazaar, record())
    with job.acquire(bazaar.pk) as lease:
        decisions.withdraw(alex.ratee, bazaar)
        with pytest.raises(Busy), lease.writing():
            pass


def test_an_erasure_clears_the_latest_ratings_and_the_backtest_before_any_pass(alex, bazaar):
    store(bazaar, record())
    Backtest.objects.create(pk=bazaar.pk)
    assert CommunityPass.objects.get().latest
    decisions.withdraw(alex.ratee, bazaar)
    assert not CommunityPass.objects.get().latest
    assert not Backtest.objects.exists()


def test_statements_and_vouches_stay_while_another_account_does(alex, bazaar):
    for community in bazaar, add_community("forum"):
        store(community, record(), record(ratee="bo@example.com"))
    bo = sign_up("bo", "bo@example.com")
    vouching.state(alex.ratee, "I answer mail")
    vouching.vouch(bo.ratee, Statement.objects.get(), "test")
    for client in alex, bo:
        decisions.withdraw(client.ratee, bazaar)
    assert Vouch.objects.get().statement.text == "I answer mail"


def test_an_address_goes_with_the_last_account_that_had_it(feed):
    feed.consent("m1", email="old@example.com")
    pull_now(feed.community)
    feed.consent("m1", email="new@example.com")
    pull_now(feed.community)
    assert [address.email for address in Address.objects.all()] == ["new@example.com"]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("finish", [tasks.scrub, lambda: run("sync")], ids=["worker", "sync"])
def test_a_communitys_own_erasures_are_scrubbed(feed, finish, monkeypatch):
    monkeypatch.setattr("aggregation.passes.scrub.WAIT", timedelta())
    for consent in True, False:
        feed.consent(ALEX, consent)
        pull_now(feed.community)
    assert PendingScrub.objects.exists()
    finish()
    assert not PendingScrub.objects.exists()


def test_a_large_portal_leaves_the_scrub_to_a_worker(alex, bazaar, monkeypatch):
    store(bazaar, record(), record(ratee="bo"))
    sent = []
    monkeypatch.setattr("aggregation.pages.ratee.sharing.ERASE_WHILE_WAITING", 0)
    monkeypatch.setattr("aggregation.tasks.enqueue", lambda task, *ids: sent.append(task))
    alex.post("/me/communities/bazaar/withdraw/")
    for minutes, enqueued in (4, False), (5, True):
        PendingScrub.objects.update(since=timezone.now() - timedelta(minutes=minutes))
        tasks.dispatch_passes()
        assert (tasks.scrub in sent, PendingScrub.objects.count()) == (enqueued, 1)
