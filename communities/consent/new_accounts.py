"""Telling people when a community newly lists an account under their e-mail address.

The portal cannot know whether the account really is theirs, so it lets them accept or reject it.
"""

from collections.abc import Collection, Iterable
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q

from communities.consent import notices
from communities.models import Account, Community, PendingAccount, Ratee, UnannouncedAccount

TIME_TO_ANSWER = timedelta(days=7)
"""How long a user has to reject a new account after the mail about it. It is then accepted automatically."""


def announce(community: Community, accounts: Collection[Account]) -> None:
    """Tell people about accounts that a community has newly listed under their e-mail address.

    A signed-up user is notified, and the accounts are marked as awaiting their acceptance. Someone who has
    not signed up is noted for a later mail, if they also have an account in another community.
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
    """Return the ids of the ratees who have not yet accepted any of their accounts among `account_ids`.

    Such an account is pending: a community has newly listed it under the ratee's e-mail address.
    """
    rows = list(Account.objects.filter(pk__among=list(account_ids)).values_list("ratee", "pending"))
    return {ratee for ratee, pending in rows if pending} - {ratee for ratee, pending in rows if not pending}
