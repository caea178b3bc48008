"""Deciding when to fetch from a community (a pull), running the pull, and recording how it went."""

import logging
import random
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from communities import signals
from communities.adapters.base import AccountError, FeedAdapter, PartnerError
from communities.consent.empty_accounts import close_empty_accounts
from communities.db.keys import WrongKey
from communities.feedback.counters import count
from communities.feedback.ingest import Tally
from communities.jobs.leases import ActiveLease, Busy
from communities.jobs.pulls import PULL
from communities.models import Community, CommunityState, Feedback
from communities.pull.held import HELD_FOR, held_in_words
from communities.pull.linked import LinkedReader
from communities.pull.reader import Reader
from communities.pull.removals import Removals, audit_acceptance
from communities.pull.time_slice import OutOfTime, TimeSlice

FULL_READ_EVERY = timedelta(days=1)
SLICE_SECONDS = settings.ORAS_SLICE_SECONDS
FULL_READ_PUT_OFF = timedelta(minutes=1)
FULL_READ_AFTER_CRASH = timedelta(hours=1)
FULL_READ_WHILE_HELD = timedelta(hours=1)
FIRST_BACK_OFF = 60
LONGEST_BACK_OFF = 6 * 3600
LONGEST_RETRY_AFTER = 7 * 86_400

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class PullResult:
    tally: Tally
    error: str | None = None
    finished: bool = True
    postponed: int = 0
    """How many linked accounts `pull_now` left unread because the request budget is spent."""


def due_communities() -> QuerySet[Community]:
    due = Community.objects.exclude(adapter="").filter(
        state__due_at__lte=timezone.now(), state__suspended=False
    )
    return due.exclude(pk__in=PULL.running().values("community")).order_by("state__due_at")


def pull_if_due(community_id: int) -> PullResult | None:
    """Fetch what is new from a community if that is due, for a worker's task.

    Returns None if it is not due or another process is fetching, so a repeated or outdated task does nothing.
    """
    if community := due_communities().filter(pk=community_id).first():
        with suppress(Busy), PULL.acquire(community_id) as lease, TimeSlice(SLICE_SECONDS) as time_slice:
            community.refresh_from_db()  # A change of its settings from now on interrupts this lease.
            if lease.after_crash:
                _put_off_full_read(lease)
            return _pull(community, lease, time_slice)
    return None


def pull_now(community: Community, *, full: bool = False, accept: bool = False) -> PullResult:
    """Fetch everything new from a community in this process, without a time limit and whatever is scheduled.

    With `accept`, the accounts and ratings that were hidden because the feed stopped listing them are erased,
    unless the feed now lists them again.
    """
    held = CommunityState.objects.filter(pk=community.pk, removals_held=True).exists()
    accepted = timezone.now() if accept and held else None
    return PULL.run_now(
        community.pk,
        lambda lease: _pull(
            community, lease, TimeSlice(), full=full or held, accepted=accepted, everyone=True
        ),
    )


def back_off(failures: int, error: PartnerError) -> timedelta:
    """Return how long to wait before fetching again from a community after `failures` failures in a row.

    The wait doubles with each failure. Random jitter keeps several portals from retrying at the same moment.
    """
    doublings = min(failures - 1 + (4 if error.permanent else 0), 20)
    seconds = min(FIRST_BACK_OFF * 2**doublings, LONGEST_BACK_OFF) * random.uniform(0.5, 1)
    asked = min(error.retry_after or 0, LONGEST_RETRY_AFTER)
    return timedelta(seconds=max(seconds, asked * random.uniform(1, 1.1)))


def _put_off_full_read(lease: ActiveLease) -> None:
    """Postpone a due read of the community's whole feed, because the previous pull crashed.

    Such a read cannot resume where it stopped, so repeated crashes in it would keep new ratings from
    arriving.
    """
    with lease.writing() as state:
        if state.full_read_due_at <= timezone.now():
            state.full_read_due_at = timezone.now() + FULL_READ_AFTER_CRASH
            state.save(update_fields=["full_read_due_at"])


def _pull(
    community: Community,
    lease: ActiveLease,
    time_slice: TimeSlice,
    *,
    full: bool = False,
    accepted: datetime | None = None,
    everyone: bool = False,
) -> PullResult:
    began = time.monotonic()
    before = CommunityState.objects.get(pk=community.pk)
    if before.suspended:
        return PullResult(Tally())
    if accepted:
        audit_acceptance(community, lease, None)
    asked_full, linked = full, None
    # No full read starts while pulls fail: an ordinary pull keeps its progress when it breaks off.
    full = full or (
        before.full_read_due_at <= timezone.now() and (before.removals_held or not before.failures)
    )
    # A first read lists everything anyway, and with nothing stored it has nothing to remove.
    resumes = before.members_cursor or before.feedback_cursor
    first = not resumes and not Feedback.objects.filter(community=community, pulled=True).exists()
    # With too many full reads under way, an ordinary pull keeps the community fresh meanwhile.
    put_off = full and not first and not time_slice.extend()
    full = full and not put_off
    tally, error, finished = Tally(), None, True
    removals = Removals(community, lease, tally, accepted or timezone.now() - HELD_FOR)
    try:
        with closing(community.connect()) as adapter:
            if isinstance(adapter, FeedAdapter):
                Reader(community, adapter, lease, full and not first, time_slice, tally, removals).read()
            else:  # Each linked account has its own time for a full read.
                linked = LinkedReader(
                    community, adapter, lease, asked_full, time_slice, tally, removals, everyone
                )
                linked.read()
    except OutOfTime:
        finished = False
    except PartnerError as failure:
        error = failure
    except WrongKey as failure:
        error = PartnerError(str(failure), permanent=True)
    except (Busy, OperationalError, InterfaceError):  # Nothing can be recorded now.
        raise
    except Exception as failure:
        logger.exception("The pull of %s failed unexpectedly", community.slug)
        error = PartnerError(
            _("The portal failed unexpectedly (%s); its log has more.") % type(failure).__name__
        )
    finally:
        count(community.slug, tally, failed=error is not None)

    if finished and before.removals_held:
        removals.remove_all_due()
    if tally.removed:
        close_empty_accounts(community)
    with lease.writing() as state:
        held = held_in_words(community) if state.removals_held else ""
        state.removals_held, state.last_error = bool(held), f"{error or ''} {held}".strip()
        now, asked_meanwhile = timezone.now(), state.due_at != before.due_at
        if error and not isinstance(error, AccountError):
            state.failures += 1
            wait = back_off(state.failures, error)
        else:
            # Held removals fail the pull, but without a back-off, which would delay refusals and new ratings.
            state.failures = max(state.failures, 1) if held and not error else 0
            pause = FULL_READ_PUT_OFF if put_off else timedelta(minutes=community.pull_minutes)
            wait = pause if finished else timedelta()
            state.synced_at = now if finished and not state.failures else state.synced_at
        if not asked_meanwhile:
            state.due_at = now + wait
        # If it differs, a full read was requested meanwhile.
        if state.full_read_due_at == before.full_read_due_at:
            if first or (full and not state.failures):
                state.full_read_due_at = now + FULL_READ_EVERY
            elif full and held:
                state.full_read_due_at = now + FULL_READ_WHILE_HELD
        state.save()
    if finished and state.revision != before.revision:
        signals.changed.send(Community, community_id=community.pk)
    facts = {
        "community": community.slug,
        "full": full,
        "finished": finished and not state.last_error,
        "failures": state.failures,
        "seconds": round(time.monotonic() - began, 3),
        **vars(tally),
    }
    level = logging.WARNING if state.last_error else logging.INFO
    logger.log(level, "Pulled %s: %s", community.slug, state.last_error or tally, extra={"facts": facts})
    return PullResult(tally, state.last_error or None, finished, linked.postponed if linked else 0)
