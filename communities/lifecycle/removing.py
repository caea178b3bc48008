"""Removing a community with all its feedback.

Its members' withdrawals are kept, in case it is added again.
"""

from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from communities import signals
from communities.consent.accounts import erase
from communities.models import Community, CommunityState, Consent, Hold, Ratee
from communities.models.consent import RemovedCommunity
from communities.models.people import Basis


@transaction.atomic
def remove_community(community: Community, actor: Any = None) -> None:
    CommunityState.lock(community.pk)
    erase(community, community.accounts.all(), Consent.Action.ENDED, Basis.PARTNER)
    identity = {"slug": community.slug, "salt": community.salt}
    RemovedCommunity.objects.filter(**identity).delete()
    if holds := list(community.holds.values_list("key", "kind", "address_key", "ratee_id")):
        RemovedCommunity.objects.create(**identity, source=community.source, holds=holds)
    signals.audited.send(Community, actor=actor, action="Removed the community", community=community.slug)
    community.delete()


def predecessor(community: Community, replaces: str = "") -> RemovedCommunity | None:
    """Find the removed community that `community` continues, if any, so that its withdrawals still apply.

    That is one with the same slug, with the same URL and options, or with the slug `replaces`. Raises
    ValueError if its members' withdrawals of consent could not be restored. They are hashed with its salt,
    and a community has only one salt, which cannot change once it is saved.
    """
    same = Q(slug__in=[community.slug, replaces]) | (Q(source=community.source) & ~Q(source=""))
    found = list(RemovedCommunity.objects.filter(same).order_by("pk"))
    if replaces and not any(each.slug == replaces for each in found):
        raise ValueError(_("No withdrawals or erasures are kept for a removed community %s.") % replaces)
    slugs = ", ".join(sorted({each.slug for each in found}))
    if community.pk and any(each.salt != community.salt for each in found):
        problem = _(
            "The removed community %s was synced from there. Add it again, so that its withdrawals hold."
        )
        raise ValueError(problem % slugs)
    if len({each.salt for each in found}) > 1:
        problem = _("It matches several removed communities (%s), and can keep the withdrawals of only one.")
        raise ValueError(f"{problem % slugs} {_('Choose another short name.')}")
    return found[-1] if found else None


def restore_holds(community: Community) -> None:
    """Restore the stored decisions, such as withdrawals of consent, of a community that is added again.

    They were kept when it was removed, and are found by the salt that the new community has inherited.
    """
    kept = [hold for each in RemovedCommunity.objects.filter(salt=community.salt) for hold in each.holds]
    ratees = set(Ratee.objects.filter(pk__among={hold[3] or 0 for hold in kept}).values_list("pk", flat=True))
    holds = [
        Hold(
            community=community,
            key=key,
            kind=kind,
            address_key=under,
            ratee_id=ratee if ratee in ratees else None,
        )
        for key, kind, under, ratee in kept
    ]
    Hold.objects.bulk_create(holds, ignore_conflicts=True)
