"""Opening and updating the accounts of members who consent, and erasing accounts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from communities import signals
from communities.consent import notices
from communities.consent.holds import Holds
from communities.consent.locks import lock_identities
from communities.consent.new_accounts import announce, only_pending, stop_waiting
from communities.consent.ratees import assign_ratees, forget_unused
from communities.db import bulk
from communities.db.analyze import note_growth
from communities.db.batches import batched
from communities.feedback.records import Member
from communities.models import (
    Account,
    Address,
    Community,
    CommunityState,
    Consent,
    EarlierVersion,
    Feedback,
    Ratee,
)
from communities.models.people import Basis

_COLUMNS = [field.attname for field in Account._meta.concrete_fields if not field.primary_key]


@transaction.atomic(savepoint=False)
def admit(community: Community, members: Iterable[Member], basis: Basis, *, update: bool = False) -> None:
    """Open or update accounts for a batch of consenting members, except those who have withdrawn or refused.

    If the members come from a file, existing accounts are updated only with `update`, since a file has no
    names and seldom has current e-mail addresses. An invited account stays as it is, since only the invited
    person can answer the invitation.
    """
    CommunityState.lock(community.pk)
    listed = {member.id: member for member in members}
    accounts = Account.objects.filter(community=community, member_id__among=listed)
    if basis == Basis.FILE and not update:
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
            if not holds.barred(member):
                account = Account(
                    community_id=community.pk, member_id=member.id, key=holds.member_key(member.id)
                )
                account.email, account.name, account.basis = email, member.name, basis.value
                account.paused = holds.paused(member)
                opened.append(account)
        elif account.basis == Basis.INVITED:
            continue
        elif (account.email, account.name, account.basis) != (email, member.name, basis):
            if account.email != email:
                moved.append(account)
            account.email, account.name, account.basis = email, member.name, basis.value
            account.save(update_fields=["email", "name", "basis"])

    if opened:
        assign_ratees(opened)
        insert_accounts(community, opened)
        record_consent(community, [account.ratee_id for account in opened], Consent.Action.GIVEN, basis)
        announce(community, opened)
    if moved:
        _follow_addresses(community, moved, basis, holds)


def insert_accounts(community: Community, accounts: Sequence[Account]) -> None:
    bulk.insert(Account, _COLUMNS, map(attrgetter(*_COLUMNS), accounts))
    note_growth(Account, community.pk, len(accounts))


def _follow_addresses(community: Community, accounts: Sequence[Account], basis: Basis, holds: Holds) -> None:
    """Reassign or erase the accounts whose e-mail address the community has changed.

    An account is erased if the owner of the new address has withdrawn. A signed-up user keeps their account,
    unless another user has verified the new address.
    """
    lock_identities()
    barred = {each.pk for each in accounts if holds.barred(Member(each.member_id, True, each.email))}
    erase(community, Account.objects.filter(pk__among=barred), Consent.Action.ENDED, basis)
    accounts = [account for account in accounts if account.pk not in barred]
    current = Account.objects.filter(pk__among=[account.pk for account in accounts])
    claimed = set(current.filter(ratee__user__isnull=False).values_list("pk", flat=True))
    addresses = Address.objects.filter(email__among=[account.email for account in accounts], verified=True)
    verified = set(addresses.values_list("email", flat=True))
    kept = [each for each in accounts if each.pk in claimed and each.email not in verified]
    notices.tell((each.ratee_id for each in kept if each.email), notices.READDRESSED % community)
    leaving = [each for each in accounts if each.pk not in claimed or each.email in verified]
    announce(community, move(community, leaving, basis))


def move(
    community: Community, accounts: Sequence[Account], basis: Basis, *, same_person: bool = False
) -> list[Account]:
    """Give each account to the ratee who has its e-mail address, and return those that changed owner.

    An account is paused if its new ratee has paused sharing. Pass `same_person` when the accounts stay with
    the same person, and move only because that person's user is being deleted.
    """
    before = {account.pk: account.ratee_id for account in accounts}
    assign_ratees(accounts)
    if not (accounts := [account for account in accounts if account.ratee_id != before[account.pk]]):
        return []
    former = {account.pk: before[account.pk] for account in accounts}
    take_away(community, former, Consent.Action.MOVED, basis)
    members = [Member(account.member_id, True, account.email) for account in accounts]
    holds = Holds(community, members)
    for account, member in zip(accounts, members, strict=True):
        account.paused = holds.paused(member)
    # A ratee who is made for a new address is the same person. One who was there already may be anybody.
    owners = Ratee.objects.filter(pk__among=[each.ratee_id for each in accounts], user=None)
    same = set((owners if same_person else owners.filter(accounts=None)).values_list("pk", flat=True))
    pairs = [(former[each.pk], each.ratee_id) for each in accounts if each.ratee_id in same]
    signals.transferred.send(Ratee, ratee_ids=pairs)
    Account.objects.bulk_update(accounts, ["ratee", "paused"])
    record_consent(community, [account.ratee_id for account in accounts], Consent.Action.GIVEN, basis)
    notices.tell(former.values(), notices.MOVED % community)
    forget_unused(set(former.values()))
    return accounts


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
        pending = only_pending(pk for pk, _ in batch)
        Account.objects.filter(pk__in=[pk for pk, _ in batch]).delete()
        signals.dropped.send(Community, community=community, accounts=dict(batch))
        signals.erased.send(Community, community_id=community.pk, ratee_ids=ratees)
        record_consent(community, ratees, action, basis, pending)
        forget_unused(ratees)
    return len(found)


def take_away(
    community: Community, accounts: Mapping[int, int], action: Consent.Action, basis: Basis
) -> None:
    """Clean up after accounts change owner.

    The former owners' replies to ratings are deleted, and their certificates and other proofs that cover
    these accounts are ended. `accounts` maps each account's id to its former ratee's id. The caller sets the
    new owner.
    """
    CommunityState.lock(community.pk).advance(everything=True)  # Which ratings are a ratee's own may change.
    Feedback.objects.filter(account__in=accounts).exclude(reply="").update(reply="")
    EarlierVersion.objects.filter(account__in=accounts).update(reply="")
    record_consent(community, accounts.values(), action, basis, only_pending(accounts))
    stop_waiting(list(accounts))
    signals.dropped.send(Community, community=community, accounts=accounts)


def record_consent(
    community: Community,
    ratees: Iterable[int],
    action: Consent.Action,
    basis: Basis,
    pending: Collection[int] = (),
) -> None:
    """Add an entry to each ratee's consent log.

    `pending` lists the ratees for whom the entry concerns only accounts that they have not yet accepted.
    """
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    rows = [(ratee, community.slug, action.value, basis.value, now, ratee in pending) for ratee in ratees]
    bulk.insert(Consent, ["ratee_id", "community_slug", "action", "basis", "at", "while_pending"], rows)
