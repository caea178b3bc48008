"""Which ratee an account belongs to. Accounts with the same e-mail address are one ratee."""

from collections.abc import Collection, Sequence

from django.db.models import Count, Exists, OuterRef

from communities.consent.locks import lock_identities
from communities.models import Account, Address, CommunityState, Invitation, Ratee


def reconsider_own_ratings(ratee_id: int) -> None:
    """Have the scores recomputed in each community where the ratee has several accounts.

    Ratings between one ratee's own accounts never count, so an account's change of owner can change scores.
    """
    accounts = Account.objects.filter(ratee=ratee_id).values("community_id")
    for community_id in (
        accounts.annotate(n=Count("pk")).filter(n__gt=1).values_list("community_id", flat=True)
    ):
        CommunityState.lock(community_id).advance(everything=True)


def assign_ratees(accounts: Sequence[Account]) -> None:
    """Set each account's ratee to the one who has its e-mail address, creating a ratee if there is none.

    The caller saves the accounts.
    """
    lock_identities()
    emails = {account.email for account in accounts if account.email}
    owners = dict(Address.objects.filter(email__among=emails).values_list("email", "ratee_id"))
    unknown = emails - owners.keys()
    needed = len(unknown) + sum(not account.email for account in accounts)
    fresh = (ratee.pk for ratee in Ratee.objects.bulk_create(Ratee() for _ in range(needed)))
    owners |= {email: next(fresh) for email in unknown}
    Address.objects.bulk_create(Address(email=email, ratee_id=owners[email]) for email in unknown)
    for account in accounts:
        account.ratee_id = owners[account.email] if account.email else next(fresh)


def forget_unused(ratee_ids: Collection[int]) -> None:
    """Delete those of these ratees who have neither an account nor a user, and tidy up after all of them.

    That deletes their unverified e-mail addresses that no account uses, and any invitation that was never
    sent and has no account left.
    """
    lock_identities()
    attested = Account.objects.filter(ratee=OuterRef("ratee"), email=OuterRef("email"))
    Address.objects.filter(~Exists(attested), ratee__in=ratee_ids, verified=False).delete()
    Invitation.objects.filter(ratee__in=ratee_ids, ratee__accounts=None, sent_at=None).delete()
    Ratee.objects.filter(pk__in=ratee_ids, user=None, accounts=None).delete()
