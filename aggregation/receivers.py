from typing import Any

from django.db.models import F
from django.dispatch import receiver

from aggregation.models import Certificate, CommunityPass, PendingScrub, Statement, Vouch
from aggregation.passes import PASS
from aggregation.tasks import run_pass
from communities import signals
from communities.nudge import nudge


@receiver(signals.changed)
def schedule_pass(community_id: int, **kwargs: Any) -> None:
    nudge(run_pass, community_id)


@receiver(signals.erased)
def erase_derived(community_id: int, ratee_ids: set[int], **kwargs: Any) -> None:
    # A running pass may have read what is being erased, and cached graphs go by the last one's revision.
    PASS.interrupt(community_id)
    CommunityPass.objects.filter(pk=community_id).update(revision=F("revision") - 1)
    PendingScrub.objects.create(community_id=community_id)

    Certificate.objects.filter(ratee__in=ratee_ids).delete()
    Statement.objects.filter(ratee__in=ratee_ids, ratee__accounts=None).delete()
    Vouch.objects.filter(voucher__in=ratee_ids, voucher__accounts=None).delete()
