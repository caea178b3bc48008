"""A ratee's decisions about their accounts, such as pausing or withdrawing. These override the community."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.adapters.base import Identity
from communities.consent.accounts import erase, record_consent, take_away
from communities.consent.holds import Holds, holds_of, place, place_disowned
from communities.consent.invitation_answers import decline_all
from communities.consent.locks import lock_everything, lock_identities
from communities.consent.new_accounts import only_pending, stop_waiting
from communities.consent.notices import report_disownings
from communities.consent.portal_withdrawals import portal_withdrawals_of, withdraw_addresses
from communities.consent.ratees import forget_unused
from communities.db import keys
from communities.feedback.records import BadRecord, Member, leniently, parse_member
from communities.jobs.pulls import request_pull
from communities.models import Account, Community, CommunityState, Consent, Hold, Ratee
from communities.models.people import IN_PERSON, Basis

Action, Kind = Consent.Action, Hold.Kind


class CannotLink(Exception):
    """Raised when a user cannot link an outside account to themselves. The message is shown to them."""


@contextmanager
def _deciding(ratee: Ratee, community: Community) -> Iterator[QuerySet[Account]]:
    """Open a transaction for a ratee's decision, such as a pause, and yield their accounts in the community.

    The community is locked, so each page of its feed is stored either before the decision or subject to it.
    """
    with transaction.atomic():
        CommunityState.lock(community.pk)
        lock_identities()
        yield Account.objects.filter(ratee=ratee, community=community)


def accept(ratee: Ratee, community: Community, account_id: int) -> None:
    """Confirm that a newly listed account is the ratee's, so their badge, profile and sites show it now."""
    with _deciding(ratee, community) as accounts:
        if accounts.filter(pk=account_id, pending__isnull=False).exists():
            stop_waiting([account_id])
            record_consent(community, [ratee.pk], Action.ACCEPTED, Basis.RATEE)


def pause(ratee: Ratee, community: Community) -> None:
    with _deciding(ratee, community) as accounts:
        if accounts.filter(paused=False).update(paused=True):
            CommunityState.lock(community.pk).advance()
            place(ratee, community, Kind.PAUSED)
            pending = only_pending(accounts.values_list("pk", flat=True))
            record_consent(community, [ratee.pk], Action.PAUSED, Basis.RATEE, pending)


def resume(ratee: Ratee, community: Community) -> None:
    with _deciding(ratee, community) as accounts:
        holds_of(ratee, community, Kind.PAUSED).delete()
        if accounts.filter(paused=True).update(paused=False):
            CommunityState.lock(community.pk).advance()
            record_consent(community, [ratee.pk], Action.RESUMED, Basis.RATEE)


def withdraw(ratee: Ratee, community: Community) -> None:
    with _deciding(ratee, community) as accounts:
        decline_all(ratee, community)
        if accounts.exists():
            holds_of(ratee, community, Kind.PAUSED).delete()
            place(ratee, community, Kind.WITHDRAWN)
            erase(community, accounts, Action.WITHDRAWN, Basis.RATEE)


def block(ratee: Ratee, community: Community) -> bool:
    """Stop a community from ever opening an account for the ratee.

    Returns False, and does nothing, if the ratee already has an account there or has no e-mail address to be
    recognised by.
    """
    with _deciding(ratee, community) as accounts:
        if accounts.exists() or not ratee.addresses.exists():
            return False
        decline_all(ratee, community)
        place(ratee, community, Kind.WITHDRAWN)
        record_consent(community, [ratee.pk], Action.BLOCKED, Basis.RATEE)
    return True


def allow_again(ratee: Ratee, community: Community) -> None:
    """Let a community share the ratee's ratings again, after the ratee withdrew from it or blocked it.

    Its whole feed is then read again, since the portal has none of their ratings.
    """
    with _deciding(ratee, community):
        everywhere = list(portal_withdrawals_of(ratee).exclude(allowed=community))
        for withdrawal in everywhere:
            withdrawal.allowed.add(community)
        if holds_of(ratee, community, Kind.WITHDRAWN).delete()[0] or everywhere:
            record_consent(community, [ratee.pk], Action.ALLOWED, Basis.RATEE)
            request_pull(community, full=True)


@transaction.atomic
def allow_everywhere(ratee: Ratee) -> None:
    """Cancel the ratee's portal-wide withdrawal of consent.

    Their withdrawals from single communities, and their blocks of single communities, stay in force.
    """
    lock_everything()
    if portal_withdrawals_of(ratee).delete()[0]:
        ratee.consents.create(action=Action.ALLOWED, basis=Basis.RATEE)
        for community in Community.objects.all():
            request_pull(community, full=True)


def disown(ratee: Ratee, community: Community, account_id: int) -> None:
    """Detach an account from a ratee who says that it is not theirs.

    The account is erased if its consent came only from this ratee, and not from the community.
    """
    with _deciding(ratee, community) as accounts:
        own_word = accounts.filter(pk=account_id, basis__in=IN_PERSON)
        place_disowned(ratee, community, [each.key for each in own_word if each.basis == Basis.ACCEPTED])
        erase(community, own_word, Action.DISOWNED, Basis.RATEE)
        for account in accounts.filter(pk=account_id):
            _hold_apart(ratee, community, [account.key])
            report_disownings(community)
            forget_unused([ratee.pk])


def extend(ratee: Ratee, community: Community, kind: Hold.Kind) -> None:
    """Apply a ratee's earlier decision in a community to their new e-mail address and its accounts.

    `kind` names the decision: a pause, a withdrawal, or saying that an account is not theirs.
    """
    if kind == Kind.DISOWNED:
        disowned = Hold.objects.filter(ratee=ratee, community=community, kind=kind)
        _hold_apart(ratee, community, set(disowned.values_list("key", flat=True)))
    else:
        (pause if kind == Kind.PAUSED else withdraw)(ratee, community)
        place(ratee, community, kind)


def link(ratee: Ratee, community: Community, identity: Identity) -> None:
    """Attach an outside account, such as one at eBay, to a ratee who has just verified that they own it.

    The account is identified by its permanent member id. Raises CannotLink if it cannot be attached.
    """
    try:
        member, _faults = leniently(
            parse_member, {"id": identity.member_id, "name": identity.name, "consent": True}
        )
    except BadRecord as error:
        raise CannotLink(_("The service named an account that cannot be stored: %s") % error) from None
    key = community.hasher()(member.id)
    with _deciding(ratee, community) as accounts:
        if community.holds.filter(key=key, kind=Kind.ERASED).exists():
            raise CannotLink(_("An admin has erased this account for good, so it cannot be linked."))
        account = Account.objects.filter(community=community, key=key).select_related("ratee").first()
        if account and account.ratee != ratee and account.ratee.user_id:
            raise CannotLink(_("This account is linked to another user. They have to disown it first."))
        before = account.ratee_id if account else None
        account = account or Account(community=community, member_id=member.id, key=key)
        was_invited = account.basis == Basis.INVITED
        account.ratee, account.email, account.name, account.basis = ratee, "", member.name, Basis.RATEE
        account.encrypted_credentials = keys.encrypt(json.dumps(dict(identity.credentials)))
        account.paused, account.last_error = accounts.filter(paused=True).exists(), ""
        # The next pull reads it first, like a new account.
        account.backfill_due, account.retry_at = True, None
        account.save()
        stop_waiting([account.pk])
        if before != ratee.pk:
            record_consent(community, [ratee.pk], Action.GIVEN, Basis.RATEE)
            forget_unused([before] if before else [])
        # Invited ratings begin to bear on other members, and a person's own ratings stop counting.
        if was_invited or community.accounts.filter(ratee=ratee).count() > 1:
            CommunityState.lock(community.pk).advance(everything=True)
        Hold.objects.filter(community=community, key=key, kind=Kind.WITHDRAWN).delete()
        request_pull(community)


@transaction.atomic
def leave(ratee: Ratee) -> None:
    """Withdraw the ratee's consent from every community, present and future, and erase the ratee.

    Only keyed hashes of their ids and e-mail addresses stay, to keep their ratings from coming back.
    """
    lock_everything()
    decline_all(ratee)
    withdraw_addresses(ratee)
    for community in Community.objects.filter(accounts__ratee=ratee).distinct():
        withdraw(ratee, community)
    Ratee.objects.filter(pk=ratee.pk).delete()


def _hold_apart(ratee: Ratee, community: Community, keys: Collection[int]) -> None:
    """Detach accounts from a ratee who says that they are not theirs, and give each a new, empty ratee.

    `keys` are the hashes of the accounts' member ids. The decision is stored, so that the community cannot
    attach them to this ratee again.
    """
    place_disowned(ratee, community, keys)
    for account in community.accounts.filter(ratee=ratee, key__in=keys):
        Hold.objects.filter(community=community, key=account.key, kind=Kind.PAUSED).delete()
        take_away(community, {account.pk: ratee.pk}, Action.DISOWNED, Basis.RATEE)
        community.accounts.filter(pk=account.pk).update(ratee=Ratee.objects.create(), email="", paused=False)
    erase_disowned_addresses(community)


def erase_disowned_addresses(community: Community) -> None:
    """Erase each account that a ratee has said is not theirs, if its member id is their e-mail address.

    Files often use addresses as member ids. Such an account could be nobody else's, and keeping it would let
    anyone still look that address up.
    """
    disowned = community.accounts.filter(key__in=community.holds.filter(kind=Kind.DISOWNED).values("key"))
    members = [Member(id_, True, email=id_) for id_ in disowned.values_list("member_id", flat=True)]
    if ids := [member.id for member in filter(Holds(community, members).disowned, members)]:
        erase(community, disowned.filter(member_id__among=ids), Action.DISOWNED, Basis.RATEE)
