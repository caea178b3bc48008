"""Linked accounts are read within a service's daily quota."""

import os
from bisect import bisect_right
from collections import defaultdict
from datetime import timedelta
from itertools import pairwise

import pytest
from django.utils import timezone

from communities.adapters.base import Adapter, Connection, Identity, Page
from communities.consent import decisions
from communities.consent.accounts import admit
from communities.feedback.ingest import ingest
from communities.feedback.records import Member
from communities.models import Community, CommunityState
from communities.models.people import Basis
from communities.pull import pull_if_due, pull_now
from tests.communities.adapters.standins.server import Answer
from tests.communities.adapters.standins.stackexchange import StackExchange, error
from tests.portal import add_community, record, run, score

DAY = timedelta(days=1)


@pytest.fixture
def clock(monkeypatch):
    """`clock(minutes=...)` moves it on."""
    now = [timezone.now() + timedelta(minutes=1)]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda **delta: now.append(now.pop() + timedelta(**delta))


@pytest.fixture
def site(db):
    with StackExchange() as site:
        site.extra = {"quota_remaining": None}
        yield site


def linked(site, members, slug="answers", **fields):
    """A community without a key, whose quota is 300."""
    community = add_community(
        slug, "thumbs", url=site.url, adapter="stackexchange", options=site.options, **fields
    )
    admit(community, [Member(str(member), True) for member in members], Basis.RATEE)
    for member in members:
        site.add_user(member, "")
        site.rate(member)
    return community


def asked(site):
    members = [int(request.path.split("/")[2]) for request in site.requests]
    site.requests.clear()
    return members


def test_a_spent_budget_is_shared_postpones_work_and_fails_nothing(site, clock, admin_client):
    first = linked(site, range(1, 100), requests_per_day=100)
    second = linked(site, range(101, 104), "other", requests_per_day=100)
    report = run("sync", "--json")["communities"]
    assert [(each["ok"], each["added"], each.get("postponed", 0)) for each in report] == [
        (True, 99, 0),
        (True, 1, 2),
    ]
    assert (len(asked(site)), pull_now(first).error, asked(site)) == (100, None, [])
    page = admin_client.get("/manage/other/").text
    assert ("100 of 100" in page, "Healthy" in page) == (True, True)
    assert [score(f"other:{member}").communities[0].stale for member in (101, 102)] == [False, True]
    clock(hours=25)
    pull_if_due(second.pk)
    assert asked(site)[:2] == [102, 103]


def test_what_the_service_reports_corrects_the_budget(site, clock, admin_client):
    community = linked(site, range(1, 6))
    site.extra = {"quota_remaining": 0, "quota_max": 250}
    assert (pull_now(community).postponed, asked(site)) == (4, [1])
    assert "250 of 250" in admin_client.get("/manage/answers/").text


def test_a_throttle_postpones_for_as_long_as_the_service_asks(site, clock):
    community, answer = linked(site, [1, 2]), site.answer
    site.answer = lambda request: error(502, "too many requests, more available in 7200 seconds")
    assert (pull_if_due(community.pk).error, asked(site)) == (None, [1])
    site.answer = answer
    for minutes, expected in (119, []), (16, [1, 2]):
        clock(minutes=minutes)
        pull_if_due(community.pk)
        assert asked(site) == expected


def test_new_looked_up_and_active_accounts_come_first_and_idle_ones_daily(site, clock, api, alex):
    community = linked(site, [1, 2, 3])
    site.rate(2, time=int(timezone.now().timestamp()))
    pull_if_due(community.pk)
    assert asked(site) == [1, 2, 3]
    api.post("/api/v1/reputation", {"ratee": "answers:3"})
    decisions.link(alex.ratee, community, Identity("4"))
    for delta, expected in ({"minutes": 16}, [4, 2, 3]), ({"hours": 25}, [2, 1, 3, 4]):
        clock(**delta)
        pull_if_due(community.pk)
        assert asked(site) == expected
    clock(days=3, minutes=1)
    assert score("answers:1").communities[0].stale


def test_one_accounts_error_fails_only_it_but_a_dead_service_is_not_asked_about_everyone(site, clock):
    community, answer = linked(site, range(1, 7)), site.answer
    site.answer = lambda request: Answer(status=500) if "/2/" in request.path else answer(request)
    result = pull_now(community)
    assert (result.tally.added, "1 of 6" in result.error, CommunityState.objects.get().failures) == (
        5,
        True,
        0,
    )
    assert [score(f"answers:{member}").communities[0].stale for member in (1, 2)] == [False, True]
    site.requests.clear()
    site.answer = lambda request: Answer(status=500)
    pull_now(community)
    assert (len(set(asked(site))), CommunityState.objects.get().failures) == (3, 1)


def test_a_worker_finds_a_removal_within_a_day(site, clock):
    community = linked(site, [1])
    site.rate(1, post=2)
    pull_if_due(community.pk)
    site.events[1].pop()
    clock(hours=25)
    assert pull_if_due(community.pk).tally.removed == 1


@pytest.mark.slow
def test_over_days_every_account_is_read_within_the_budget(site, clock, monkeypatch):
    """Two requests a day for each account, a fifth of which are always active. Set the size to try 5,000."""
    size, reads = int(os.environ.get("ORAS_TEST_LINKED_ACCOUNTS", 100)), defaultdict(list)

    class Service(Adapter):
        def history(self, account, cursor):
            self.meter.charge()
            reads[account.member_id].append(timezone.now())
            return Page([], "read", more=False)

        def close(self):
            pass

    monkeypatch.setattr(Community, "connect", lambda community: Service(Connection(url="service")))
    community, start = linked(site, range(size), requests_per_day=2 * size), timezone.now()
    ingest(community, [record(ratee=str(n), time=start.timestamp()) for n in range(0, size, 5)], pulled=False)
    while timezone.now() < start + 4.5 * DAY:
        assert pull_if_due(community.pk).error is None
        clock(minutes=15)

    times = sorted(moment for each in reads.values() for moment in each)
    busiest = max(bisect_right(times, moment + DAY) - place for place, moment in enumerate(times))
    longest = max(b - a for each in reads.values() for a, b in pairwise([start, *each, timezone.now()]))
    print(f"{size} accounts: at most {busiest} requests in 24 hours, and {longest} between two reads")
    assert (len(reads), busiest <= 2 * size, longest <= 3 * DAY) == (size, True, True)
    assert len(reads["0"]) > 2 * len(reads["1"])
