"""The background job that fetches what is new from a community (a pull), and ways to start it early."""

from datetime import timedelta

from celery import signature
from django.utils import timezone

from communities.jobs.enqueue import enqueue, send_now
from communities.jobs.leases import Job
from communities.models import Community, CommunityState

PULL = Job("pull", ttl=timedelta(minutes=3))
_TASK = "communities.tasks.pull"


def request_pull(community: Community, *, full: bool = False) -> None:
    """Schedule a fetch from the community for now, and wake a worker once the transaction has committed.

    With `full`, the whole feed is read again, and not only what is new.
    """
    _make_due(community, full)
    enqueue(signature(_TASK), community.pk)


def request_pull_now(community: Community) -> bool:
    """Schedule a fetch from the community for now, wake a worker, and return whether the broker was reached.

    Call it outside a transaction, where a user is waiting for that answer.
    """
    community.accounts.exclude(retry_at=None).update(retry_at=None)
    _make_due(community, False)
    return send_now(signature(_TASK), community.pk)


def _make_due(community: Community, full: bool) -> None:
    """Mark the community's next fetch as due now. With `full`, it reads the whole feed again.

    It also reads the whole feed while rows are hidden because the feed stopped listing them, since only that
    shows whether they have returned.
    """
    state, now = CommunityState.objects.filter(pk=community.pk), timezone.now()
    (state if full else state.filter(removals_held=True)).update(full_read_due_at=now)
    state.update(due_at=now)
