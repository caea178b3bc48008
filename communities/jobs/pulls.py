"""Asking for a pull ahead of its schedule."""

from celery import signature
from django.utils import timezone

from communities.jobs.enqueue import enqueue
from communities.models import Community, CommunityState


def request_pull(community: Community, *, full: bool = False) -> None:
    due = ["due_at", "full_read_due_at"] if full else ["due_at"]
    CommunityState.objects.filter(pk=community.pk).update(**dict.fromkeys(due, timezone.now()))
    enqueue(signature("communities.tasks.pull"), community.pk)
