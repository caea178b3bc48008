"""A partner that misbehaves costs its own freshness, and nothing else."""

import itertools
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from communities import tasks
from communities.adapters.base import PartnerError
from communities.feedback.ingest import Tally
from communities.jobs.leases import Busy
from communities.models import CommunityState, Lease
from communities.pull import PULL, due_communities, pull_if_due, pull_now
from communities.pull.schedule import back_off
from tests.communities.adapters.standins.server import Answer
from tests.feed import Feed
from tests.portal import ALEX, add_community, record, run, score, stored

_fresh = itertools.count()
FAULTS = {
    "429": (lambda: Answer({"error": "slow down"}, 429), "429"),
    "HTML 502": (lambda: Answer(b"<html><h1>Bad gateway</h1>", 502), "502"),
    "empty 500": (lambda: Answer(status=500), "500"),
    "error in a 200": (lambda: {"error": "database on fire"}, "database on fire"),
    "cut JSON": (lambda: Answer(b'{"items": [{"id"'), "JSON"),
    "expired token": (lambda: Answer({"error": "expired"}, 401), "401"),
    "cursor repeats": (lambda: {"items": [], "cursor": "3", "more": True}, "cursor repeats"),
    "cursor cycles": (
        lambda: {"items": [], "cursor": "03"[next(_fresh) % 2 :], "more": True},
        "cursor repeats",
    ),
    "never ends": (lambda: {"items": [], "cursor": "0" * next(_fresh) + "03", "more": True}, "nothing new"),
}


def state_of(community):
    return CommunityState.objects.get(pk=community.pk)


@pytest.fixture
def shop(feed):
    feed.consent(ALEX)
    feed.feedback += [record(id=str(number)) for number in range(8)]
    return feed.community


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_recorded_and_the_next_pull_resumes(feed, shop, fault, monkeypatch):
    monkeypatch.setattr("communities.pull.pages.MAX_IDLE_PAGES", 5)
    reply, words = FAULTS[fault]
    feed.before = lambda request: reply() if request.query.get("cursor", "").endswith("3") else None
    with pytest.raises(CommandError, match=f"shop: .*{words}"):
        run("sync")
    state = state_of(shop)
    assert words in state.last_error
    assert state.failures == 1
    assert state.due_at > timezone.now() + timedelta(seconds=20)
    assert len(feed.requests) <= 8
    [local] = score().communities
    assert (local.stale, local.count) == (True, 3)

    feed.before = lambda request: None
    assert pull_now(shop).tally == Tally(added=5)
    assert (state_of(shop).last_error, score().communities[0].stale) == ("", False)


def test_full_pages_are_stored_together_and_those_before_a_fault_are_kept(feed, shop, monkeypatch):
    monkeypatch.setattr("communities.pull.pages.FULL_PAGE", 3)
    monkeypatch.setattr("communities.pull.pages.GATHER_SECONDS", 1e6)
    feed.before = lambda request: Answer(status=500) if request.query.get("cursor") == "6" else None
    assert pull_now(shop).tally == Tally(added=6)
    assert state_of(shop).feedback_cursor == "6"
    feed.before = lambda request: None
    assert pull_now(shop, full=True).tally == Tally(added=2, unchanged=6)


def test_a_brief_fault_is_retried(feed, shop):
    faults = [Answer(status=503), Answer(status=500)]
    feed.before = lambda request: faults.pop() if faults else None
    assert pull_now(shop).tally == Tally(added=8)


def test_retry_after_is_kept_and_honoured(feed, shop):
    feed.before = lambda request: Answer(status=429, headers={"Retry-After": "7200"})
    pull_if_due(shop.pk)
    assert 7190 < (state_of(shop).due_at - timezone.now()).total_seconds() <= 7920
    assert pull_if_due(shop.pk) is None
    assert len(feed.requests) == 1


def test_the_back_off_doubles_with_jitter_up_to_six_hours():
    for failures, longest in (1, 60), (3, 240), (5000, 21_600):
        waits = {back_off(failures, PartnerError("")).total_seconds() for _ in range(20)}
        assert len(waits) > 1
        assert all(longest / 2 <= wait <= longest for wait in waits)


def test_other_communities_carry_on(feed, shop):
    with Feed() as broken:
        add_community("broken", url=broken.url, token="wrong")
        with pytest.raises(CommandError, match=r"broken: .*401"):
            run("sync")
    assert len(stored(shop)) == 8


def test_an_overdue_community_is_stale(feed, shop):
    pull_now(shop)
    CommunityState.objects.update(synced_at=timezone.now() - timedelta(hours=1))
    assert score().communities[0].stale


def test_a_repeated_nudge_does_nothing(feed, shop):
    tasks.pull(shop.pk)
    feed.requests.clear()
    tasks.pull(shop.pk)
    assert (len(stored(shop)), feed.requests) == (8, [])


def test_a_page_and_its_cursor_commit_together(feed, shop, monkeypatch):
    save = CommunityState.save

    def fail_on_second_page(state, **kwargs):
        if state.feedback_cursor == "6":
            raise RuntimeError
        save(state, **kwargs)

    monkeypatch.setattr(CommunityState, "save", fail_on_second_page)
    assert "unexpectedly" in pull_now(shop).error
    assert (len(stored(shop)), state_of(shop).feedback_cursor) == (3, "3")


def test_a_lease_keeps_others_out_until_it_runs_out(feed, shop):
    with PULL.acquire(shop.pk) as stalled:
        assert not due_communities()
        assert pull_if_due(shop.pk) is None
        Lease.objects.update(until=timezone.now())
        assert pull_if_due(shop.pk).tally == Tally(added=8)
        with pytest.raises(Busy), stalled.writing():
            pass


def test_sync_takes_over_from_a_worker_that_was_killed(feed, shop):
    with PULL.acquire(shop.pk):
        assert pull_now(shop).tally == Tally(added=8)


def test_a_long_pull_gives_way_and_stays_due(feed, shop, monkeypatch):
    monkeypatch.setattr("communities.pull.schedule.SLICE_SECONDS", 0)
    reports = [pull_if_due(shop.pk) for _ in range(3)]
    assert [(report.tally.added, report.finished) for report in reports] == [
        (3, False),
        (3, False),
        (2, True),
    ]
    assert pull_if_due(shop.pk) is None


def test_the_schedule_makes_a_full_read_once_a_day(feed, shop):
    pull_now(shop)
    del feed.feedback[0]
    CommunityState.objects.update(due_at=timezone.now())
    assert pull_if_due(shop.pk).tally == Tally()
    CommunityState.objects.update(due_at=timezone.now(), full_read_due_at=timezone.now())
    assert pull_if_due(shop.pk).tally == Tally(unchanged=7, removed=1)
    assert state_of(shop).full_read_due_at > timezone.now() + timedelta(hours=23)
