"""No kind of pull can keep a worker's threads from the other communities."""

from contextlib import ExitStack, contextmanager
from datetime import timedelta

import pytest
from django.utils import timezone

from communities.adapters.base import AccountError, Adapter, Connection, Page
from communities.consent.accounts import admit
from communities.consent.decisions import withdraw
from communities.feedback.ingest import Tally
from communities.feedback.records import Member
from communities.jobs.pulls import request_pull_now
from communities.models import Community, CommunityState
from communities.models.people import Basis
from communities.pull import pull_if_due, pull_now
from communities.pull.time_slice import UNBROKEN_AT_ONCE, TimeSlice
from tests.portal import ALEX, record, stored


@pytest.fixture(autouse=True)
def no_time(monkeypatch):
    monkeypatch.setattr("communities.pull.schedule.SLICE_SECONDS", 0)


@contextmanager
def other_full_reads():
    with ExitStack() as turns:
        assert all(turns.enter_context(TimeSlice(0)).extend() for _ in range(UNBROKEN_AT_ONCE))
        yield


def make_due(*also):
    CommunityState.objects.update(**dict.fromkeys(["due_at", *also], timezone.now()))


def test_a_full_read_waits_for_room_while_ordinary_pulls_go_on(feed):
    feed.consent(ALEX)
    feed.feedback += [record() for _ in range(8)]
    pull_now(feed.community)
    feed.feedback[0] = record(ratee="stranger")
    feed.feedback.append(record())
    make_due("full_read_due_at")
    with other_full_reads():
        assert pull_if_due(feed.community.pk).tally == Tally(added=1)
    assert CommunityState.objects.get().due_at <= timezone.now() + timedelta(minutes=1)
    make_due()
    assert pull_if_due(feed.community.pk).tally == Tally(unchanged=8, removed=1, no_consent=1)


def test_a_feed_that_restarts_gives_way_when_there_is_no_room(feed):
    feed.consent(ALEX)
    page = {"items": [record()], "cursor": "1", "more": True, "restarted": True}
    feed.before = lambda request: page if request.path == "/feedback" else None
    with other_full_reads():
        assert not pull_if_due(feed.community.pk).finished
    assert CommunityState.objects.get().full_read_due_at <= timezone.now()


def test_fetching_the_past_of_many_new_members_gives_way(feed):
    feed.feedback += [record(ratee=member) for member in "abc"]
    pull_now(feed.community)
    for member in "abc":
        feed.consent(member)
    make_due()
    reports = [pull_if_due(feed.community.pk) for _ in range(3)]
    assert [(each.tally.added, each.finished) for each in reports] == [(1, False), (1, False), (1, True)]


def test_a_round_of_linked_accounts_resumes_where_it_gave_way(feed, monkeypatch):
    asked = []

    class Service(Adapter):
        def history(self, account, cursor):
            asked.append(account.member_id)
            if account.member_id == "a":
                raise AccountError("The token has expired.", permanent=True)
            return Page([record(ratee=account.member_id)], "", False)

        def close(self):
            pass

    monkeypatch.setattr(Community, "connect", lambda community: Service(Connection(url="service")))
    admit(feed.community, [Member(member, True) for member in "abc"], Basis.RATEE)
    *_, last = (pull_if_due(feed.community.pk) for _ in range(3))
    assert last.error == "1 of 3 accounts could not be read. The token has expired."
    assert (asked, len(stored(feed.community))) == (["a", "b", "c"], 2)
    request_pull_now(feed.community)
    pull_if_due(feed.community.pk)
    assert asked[3:] == ["a"]


def test_a_service_is_not_asked_about_someone_who_withdrew_during_the_round(feed, monkeypatch):
    asked = []

    class Service(Adapter):
        def history(self, account, cursor):
            asked.append(account.member_id)
            withdraw(feed.community.accounts.get(member_id="b").ratee, feed.community)
            return Page([], "", False)

        def close(self):
            pass

    monkeypatch.setattr(Community, "connect", lambda community: Service(Connection(url="service")))
    admit(feed.community, [Member(member, True) for member in "ab"], Basis.RATEE)
    pull_now(feed.community)
    assert asked == ["a"]
