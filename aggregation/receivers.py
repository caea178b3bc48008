from typing import Any

from django.db.models import F
from django.dispatch import receiver

from aggregation.models import CommunityPass
from aggregation.passes import PASS
from aggregation.tasks import run_pass
from communities import signals
from communities.nudge import nudge


@receiver(signals.changed)
def schedule_pass(community_id: int, **kwargs: Any) -> None:
    nudge(run_pass, community_id)


@receiver(signals.erased)
def retire_pass(community_id: int, **kwargs: Any) -> None:
    """A running pass may have read what is being erased, and cached graphs go by the last one's revision."""
    PASS.interrupt(community_id)
    CommunityPass.objects.filter(pk=community_id).update(revision=F("revision") - 1)
