"""Opening and updating the accounts of members who consent, and erasing accounts."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from communities import signals
from communities.consent.holds import Holds
from communities.consent.locks import lock_identities
from communities.consent.ratees import assign_ratees, forget_unused
from communities.db import bulk
from communities.db.analyze import note_growth
from communities.db.batches import batched
from communities.feedback.records import Member
from communities.models import Account, Community, CommunityState, Consent
from communities.models.people import Basis

_COLUMNS = [field.attname for field in Account._meta.concrete_fields if not field.primary_key]


@transaction.atomic(savepoint=False)
def admit(community: Community, members: Iterable[Member], basis: Basis) -> None:
    """Open or update the accounts of one batch of consenting members, unless the ratee has said otherwise.

    An import opens accounts but never updates one, since a file has no names or current addresses.
    """
    CommunityState.lock(community.pk)
    listed = {member.id: member for member in members}
    accounts = Account.objects.filter(community=community, member_id__among=listed)
    if basis == Basis.FILE:
        for member_id in accounts.values_list("member_id", flat=True):
            del listed[member_id]
        known = {}
    else:
        known = {account.member_id: account for account in accounts}
    if not listed:
        return

    holds = Holds(community, listed.values())
    opened, moved = [], []
    for member in listed.values():
        account = known.get(member.id)
        email = "" if holds.disowned(member) else member.email
        if account is None:
            if not holds.withdrawn(member) and not holds.refused(member):
                account = Account(
                    community_id=community.pk, member_id=member.id, key=holds.member_key(member.id)
                )
                account.email, account.name, account.basis = email, member.name, basis.value
                account.paused = holds.paused(member)
                opened.append(account)
        elif (account.email, account.name, account.basis) != (email, member.name, basis):
            if account.email != email:
                moved.append(account)
            account.email, account.name, account.basis = email, member.name, basis.value
            account.save(update_fields=["email", "name", "basis"])

    if opened:
        assign_ratees(opened)
        bulk.insert(Account, _COLUMNS, map(attrgetter(*_COLUMNS), opened))
        note_growth(Account, community.pk, len(opened))
        record_consent(community, [account.ratee_id for account in opened], Consent.Action.GIVEN, basis)
    if moved:
        _move(community, moved, basis, holds)


def _move(community: Community, accounts: Sequence[Account], basis: Basis, holds: Holds) -> None:
    """Give accounts whose address changed to the new address's ratee, and apply that ratee's holds."""
    CommunityState.lock(community.pk).advance(everything=True)  # Which ratings are a ratee's own may change.
    before = {account.pk: account.ratee_id for account in accounts}
    assign_ratees(accounts)
    withdrawn = []
    for account in accounts:
        member = Member(account.member_id, True, account.email)
        account.paused = holds.paused(member)
        if holds.withdrawn(member):
            withdrawn.append(account.pk)
        if account.ratee_id != before[account.pk]:
            drop_replies(account)
            record_consent(community, [before[account.pk]], Consent.Action.ENDED, basis)
            record_consent(community, [account.ratee_id], Consent.Action.GIVEN, basis)
    Account.objects.bulk_update(accounts, ["ratee", "paused"])
    erase(community, Account.objects.filter(pk__in=withdrawn), Consent.Action.WITHDRAWN, Basis.RATEE)
    forget_unused(set(before.values()))


@transaction.atomic
def erase(community: Community, accounts: QuerySet[Account], action: Consent.Action, basis: Basis) -> int:
    """Erase accounts with their feedback and all that is derived from it. Returns how many there were."""
    state = CommunityState.lock(community.pk)
    if not accounts.exists():
        return 0
    lock_identities()
    found = list(accounts.values_list("pk", "ratee_id"))
    state.advance(everything=True)
    for batch in batched(found):
        ratees = {ratee_id for _, ratee_id in batch}
        Account.objects.filter(pk__in=[pk for pk, _ in batch]).delete()
        signals.erased.send(Community, community_id=community.pk, ratee_ids=ratees)
        record_consent(community, ratees, action, basis)
        forget_unused(ratees)
    return len(found)


def drop_replies(account: Account) -> None:
    """Delete the replies of an account that changes owner, since the former owner wrote them."""
    account.feedback.exclude(reply="").update(reply="")


def record_consent(community: Community, ratees: Iterable[int], action: Consent.Action, basis: Basis) -> None:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    rows = [(ratee, community.slug, action.value, basis.value, now) for ratee in ratees]
    bulk.insert(Consent, ["ratee_id", "community_slug", "action", "basis", "at"], rows)
