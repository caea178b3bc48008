"""Withdrawing consent from every community at once.

Such a withdrawal is stored by e-mail address, since a person's member id differs in each community.
"""

from collections.abc import Iterable

from django.db.models import QuerySet

from communities.db.keys import hasher
from communities.models import Community, PortalWithdrawal, Ratee


def withdraw_addresses(ratee: Ratee) -> None:
    """Stop every community from opening an account for the ratee's e-mail addresses. Nothing is erased."""
    portal_withdrawals_of(ratee).delete()  # This also drops the communities that they had allowed again.
    keys = map(hasher("", "address"), ratee.addresses.values_list("email", flat=True))
    PortalWithdrawal.objects.bulk_create(PortalWithdrawal(key=key) for key in keys)


def portal_withdrawals_of(ratee: Ratee) -> QuerySet[PortalWithdrawal]:
    keys = _by_key(list(ratee.addresses.values_list("email", flat=True)))
    return PortalWithdrawal.objects.filter(key__among=keys)


def barred_addresses(community: Community, addresses: Iterable[str]) -> set[str]:
    """Return those e-mail addresses for which `community` may not open an account.

    Their owners have withdrawn consent from every community, and have not allowed this one again.
    """
    by_key = _by_key(addresses)
    withdrawals = PortalWithdrawal.objects.filter(key__among=by_key).exclude(allowed=community)
    return {by_key[key] for key in withdrawals.values_list("key", flat=True)}


def _by_key(addresses: Iterable[str]) -> dict[int, str]:
    """Hash e-mail addresses for comparison with the stored portal-wide withdrawals, as {hash: address}.

    Each address gets one hash for each salt that those withdrawals use. If there are no withdrawals, the
    result is empty.
    """
    hashers = [
        hasher(salt, "address") for salt in PortalWithdrawal.objects.values_list("salt", flat=True).distinct()
    ]
    return {key(address): address for address in (addresses if hashers else ()) for key in hashers}
