"""Removing a community with all of its feedback."""

from django.db import transaction

from communities.consent.accounts import erase
from communities.models import Community, Consent
from communities.models.people import Basis


@transaction.atomic
def remove_community(community: Community) -> None:
    erase(community, community.accounts.all(), Consent.Action.ENDED, Basis.PARTNER)
    community.delete()
