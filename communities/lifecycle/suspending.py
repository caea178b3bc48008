"""Suspending a community: it is no longer synced and its ratings count in no score, but nothing is erased."""

from typing import Any

from django.db import transaction

from communities import signals
from communities.jobs.pulls import PULL, request_pull
from communities.models import Community, CommunityState


@transaction.atomic
def set_suspended(community: Community, suspended: bool, actor: Any = None) -> bool:
    """Suspend or resume a community. Return False if it was already in that state."""
    state = CommunityState.lock(community.pk)
    if state.suspended == suspended:
        return False
    state.suspended = suspended
    state.save(update_fields=["suspended"])
    if suspended:
        PULL.interrupt(community.pk)
    else:
        request_pull(community)
    action = "Suspended the community" if suspended else "Resumed the community"
    signals.audited.send(Community, actor=actor, action=action, community=community.slug)
    return True
