"""Protecting people from an account that a community newly attaches to their address.

The portal cannot tell whether such an account is theirs, so it tells them and lets them accept or disown it.
"""

from collections.abc import Collection, Iterable
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q

from communities.consent import notices
from communities.models import Account, Community, PendingAccount, Ratee, UnannouncedAccount

TIME_TO_ANSWER = timedelta(days=7)
"""How long a pending account waits after its user was mailed."""


def announce(community: Community, accounts: Collection[Account]) -> None:
    """Tell people about accounts that a community has newly attached to their address.

    A user is notified, and the accounts become pending. Someone who has not signed up is noted for a later
    mail if they also have an account in another community.
    """
    attested = [account for account in accounts if account.email]
    elsewhere = Account.objects.filter(ratee=OuterRef("pk")).exclude(community=community)
    ratees = Ratee.objects.filter(pk__among=[account.ratee_id for account in attested])
    users = dict(ratees.filter(Q(user__isnull=False) | Exists(elsewhere)).values_list("pk", "user"))
    keys = [account.key for account in attested if account.ratee_id in users]
    found = list(community.accounts.filter(key__among=keys).values_list("pk", "ratee"))
    PendingAccount.objects.bulk_create(PendingAccount(pk=pk) for pk, ratee in found if users[ratee])
    UnannouncedAccount.objects.bulk_create(
        UnannouncedAccount(pk=pk) for pk, ratee in found if not users[ratee]
    )
    notices.tell((ratee for ratee, user in users.items() if user), notices.ATTESTED % community)


def stop_waiting(account_ids: Collection[int]) -> None:
    for model in PendingAccount, UnannouncedAccount:
        model.objects.filter(account__in=account_ids).delete()


def only_pending(account_ids: Iterable[int]) -> set[int]:
    """Return the ids of the ratees whose accounts among these are all pending."""
    rows = list(Account.objects.filter(pk__among=list(account_ids)).values_list("ratee", "pending"))
    return {ratee for ratee, pending in rows if pending} - {ratee for ratee, pending in rows if not pending}
