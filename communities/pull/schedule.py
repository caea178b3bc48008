"""When a community is pulled, and what is recorded of each pull."""

import logging
import random
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import timedelta

from django.db import DatabaseError
from django.db.models import QuerySet
from django.utils import timezone

from communities import signals
from communities.adapters.base import AccountError, PartnerError
from communities.ingest import Tally
from communities.keys import WrongKey
from communities.leases import Busy, Held, Job
from communities.models import Community, CommunityState, Feedback
from communities.pull.reader import OutOfTime, Reader

PULL = Job("pull", patience=timedelta(minutes=3))
FULL_READ_EVERY = timedelta(days=1)
SLICE_SECONDS = 30
FIRST_BACK_OFF = 60
LONGEST_BACK_OFF = 6 * 3600
LONGEST_RETRY_AFTER = 7 * 86_400

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Report:
    tally: Tally
    error: str | None = None
    finished: bool = True


def due_communities() -> QuerySet[Community]:
    due = Community.objects.exclude(adapter="").filter(state__due_at__lte=timezone.now())
    return due.exclude(pk__in=PULL.running().values("community")).order_by("state__due_at")


def pull_if_due(community_id: int) -> Report | None:
    """What a worker does on a nudge. A nudge that is repeated or out of date does nothing."""
    if community := due_communities().filter(pk=community_id).first():
        with suppress(Busy), PULL.hold(community_id) as held:
            return _pull(community, held, deadline=time.monotonic() + SLICE_SECONDS)
    return None


def pull_now(community: Community, *, full: bool = False) -> Report:
    """Pull to the end in this process, whatever the schedule says."""
    return PULL.insist(community.pk, lambda held: _pull(community, held, full=full))


def back_off(failures: int, error: PartnerError) -> timedelta:
    """Doubles with each failure, with jitter so that portals do not return in step."""
    doublings = min(failures - 1 + (4 if error.permanent else 0), 20)
    seconds = min(FIRST_BACK_OFF * 2**doublings, LONGEST_BACK_OFF) * random.uniform(0.5, 1)
    asked = min(error.retry_after or 0, LONGEST_RETRY_AFTER)
    return timedelta(seconds=max(seconds, asked * random.uniform(1, 1.1)))


def _pull(community: Community, held: Held, *, full: bool = False, deadline: float | None = None) -> Report:
    before = CommunityState.objects.get(pk=community.pk)
    # While a partner fails, keep to resuming: a full read that always broke off would never get further.
    full = full or (before.full_read_due_at <= timezone.now() and not before.failures)
    # A first read lists everything anyway, and with nothing stored it has nothing to remove.
    resumes = before.members_cursor or before.feedback_cursor
    first = not resumes and not Feedback.objects.filter(community=community, pulled=True).exists()
    tally, error, finished = Tally(), None, True
    try:
        with closing(community.connect()) as adapter:
            sweep = full and not first
            Reader(community, adapter, held, sweep, None if sweep else deadline, tally).read()
    except OutOfTime:
        finished = False
    except PartnerError as failure:
        error = failure
    except WrongKey as failure:
        error = PartnerError(str(failure), permanent=True)
    except (Busy, DatabaseError):
        raise
    except Exception as failure:
        logger.exception("The pull of %s failed unexpectedly", community.slug)
        error = PartnerError(f"The portal failed unexpectedly ({type(failure).__name__}); its log has more.")

    with held.writing() as state:
        now = timezone.now()
        state.last_error = str(error or "")
        if error and not isinstance(error, AccountError):
            state.failures += 1
            state.due_at = now + back_off(state.failures, error)
        else:
            state.failures = 0
            state.due_at = now + timedelta(minutes=community.pull_minutes if finished else 0)
            state.synced_at = now if finished else state.synced_at
        asked_again = state.full_read_due_at != before.full_read_due_at
        if not asked_again and (first or (full and not state.failures)):
            state.full_read_due_at = now + FULL_READ_EVERY
        state.save()
    if finished and state.revision != before.revision:
        signals.changed.send(Community, community_id=community.pk)
    logger.info("Pulled %s: %s", community.slug, error or tally)
    return Report(tally, str(error) if error else None, finished)
