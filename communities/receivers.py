"""Signal receivers that invalidate cached results whenever a community's settings are edited.

They do so by raising the community's revision, the version number that caches are checked against.
"""

from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from communities import signals
from communities.models import Community, CommunityState, DealSize, LookupTable, Outcome


@receiver(post_save, sender=Community)
def community_saved(instance: Community, created: bool, raw: bool, **kwargs: Any) -> None:
    if created and not raw:
        CommunityState.objects.create(community_id=instance.pk)
    _settings_changed(instance.pk)


@receiver([post_save, post_delete], sender=DealSize)
@receiver([post_save, post_delete], sender=LookupTable)
def setting_changed(instance: Any, **kwargs: Any) -> None:
    _settings_changed(instance.community_id)


@receiver([post_save, post_delete], sender=Outcome)
def outcome_changed(instance: Outcome, **kwargs: Any) -> None:
    for table in LookupTable.objects.filter(pk=instance.table_id):
        _settings_changed(table.community_id)


@transaction.atomic
def _settings_changed(community_id: int) -> None:
    try:
        state = CommunityState.lock(community_id)
    except CommunityState.DoesNotExist:  # The community itself is being deleted.
        return
    state.advance(everything=True)
    signals.changed.send(Community, community_id=community_id)
