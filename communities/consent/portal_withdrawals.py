"""Withdrawals from every community at once. They go by address, since member ids differ by community."""

from collections.abc import Iterable

from django.db.models import QuerySet

from communities.db.keys import hasher
from communities.models import Community, PortalWithdrawal, Ratee


def withdraw_addresses(ratee: Ratee) -> None:
    """Stop every community from opening an account for the ratee's addresses. This erases nothing."""
    portal_withdrawals_of(ratee).delete()  # This also drops the communities that they had allowed again.
    keys = map(hasher("", "address"), ratee.addresses.values_list("email", flat=True))
    PortalWithdrawal.objects.bulk_create(PortalWithdrawal(key=key) for key in keys)


def portal_withdrawals_of(ratee: Ratee) -> QuerySet[PortalWithdrawal]:
    keys = _by_key(list(ratee.addresses.values_list("email", flat=True)))
    return PortalWithdrawal.objects.filter(key__among=keys)


def barred_addresses(community: Community, addresses: Iterable[str]) -> set[str]:
    """Those of the addresses that have withdrawn from every community, and have not allowed this one."""
    by_key = _by_key(addresses)
    withdrawals = PortalWithdrawal.objects.filter(key__among=by_key).exclude(allowed=community)
    return {by_key[key] for key in withdrawals.values_list("key", flat=True)}


def _by_key(addresses: Iterable[str]) -> dict[int, str]:
    """Map hashes to addresses, with one hash for each salt that a stored withdrawal uses.

    Nothing is hashed while nobody has withdrawn.
    """
    hashers = [
        hasher(salt, "address") for salt in PortalWithdrawal.objects.values_list("salt", flat=True).distinct()
    ]
    return {key(address): address for address in (addresses if hashers else ()) for key in hashers}
