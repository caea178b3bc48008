"""Revoking certificates and public profiles when an account behind them is erased or changes owner."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.models import Certificate, PublicProfile
from communities.consent.notices import tell
from communities.models import Community


def revoke_proofs(community: Community, accounts: Mapping[int, int], **kwargs: Any) -> None:
    """Revoke the certificates that cover these accounts, and tell the owners of certificates and profiles.

    `accounts` maps each account's id to its former ratee's id. A certificate is deleted, since it holds the
    account's results. A profile needs no change, since `continuity` finds that the account is gone.
    """
    issued = Certificate.objects.filter(ratee__in=accounts.values()).defer("token")
    certificates = [each for each in issued if accounts.keys() & each.covers]
    Certificate.objects.filter(pk__among=[each.pk for each in certificates]).delete()
    text = _(
        "An account in %s is no longer shared as yours, so the certificates that covered it are revoked."
    )
    owners = (each.ratee_id for each in certificates if each.expires_at > timezone.now())
    tell(owners, text % community, kind="proof", path="/me/certificates/")

    published = PublicProfile.objects.filter(ratee__in=accounts.values()).exclude(published_at=None)
    text = _(
        "An account in %s is no longer shared as yours, so your badge is offline until you publish it again."
    )
    owners = (each.ratee_id for each in published if accounts.keys() & each.covers)
    tell(owners, text % community, kind="proof", path="/me/public/")
