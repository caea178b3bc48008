"""The pull job, and asking for a pull ahead of its schedule."""

from datetime import timedelta

from celery import signature
from django.utils import timezone

from communities.jobs.enqueue import enqueue, send_now
from communities.jobs.leases import Job
from communities.models import Community, CommunityState

PULL = Job("pull", ttl=timedelta(minutes=3))
_TASK = "communities.tasks.pull"


def request_pull(community: Community, *, full: bool = False) -> None:
    """Make a pull due, and wake a worker once the current transaction has committed."""
    _make_due(community, full)
    enqueue(signature(_TASK), community.pk)


def request_pull_now(community: Community) -> bool:
    """The same outside a transaction, for someone who waits to hear whether the broker was reached."""
    community.accounts.exclude(retry_at=None).update(retry_at=None)
    _make_due(community, False)
    return send_now(signature(_TASK), community.pk)


def _make_due(community: Community, full: bool) -> None:
    """While removals are held the pull is a full read, since no other shows whether they have returned."""
    state, now = CommunityState.objects.filter(pk=community.pk), timezone.now()
    (state if full else state.filter(removals_held=True)).update(full_read_due_at=now)
    state.update(due_at=now)
