"""Celery tasks that find the feed fetches (pulls) and file uploads that are due, and run them."""

from celery import shared_task

from communities.imports import uploads
from communities.jobs.enqueue import enqueue
from communities.pull import due_communities, pull_if_due


@shared_task
def dispatch_pulls() -> None:
    for community_id in due_communities().values_list("pk", flat=True):
        enqueue(pull, community_id)


@shared_task
def pull(community_id: int) -> None:
    """Fetch what is new from one community, if that is due.

    The task enqueues itself again if it ran out of time, or if another fetch was requested meanwhile.
    """
    if pull_if_due(community_id) and due_communities().filter(pk=community_id).exists():
        enqueue(pull, community_id)


@shared_task
def dispatch_uploads() -> None:
    for community_id in uploads.due():
        enqueue(import_uploads, community_id)


@shared_task
def import_uploads(community_id: int) -> None:
    uploads.import_queued(community_id)
