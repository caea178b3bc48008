"""Accepting and declining an invitation, in which a community asks a member for consent to share ratings."""

from django.db import transaction
from django.db.models import Q

from communities import signals
from communities.consent.accounts import erase, record_consent
from communities.consent.holds import Holds, place_under_address
from communities.consent.invitations import close
from communities.consent.locks import lock_identities
from communities.consent.ratees import forget_unused
from communities.feedback.records import Member
from communities.models import Address, Community, CommunityState, Consent, Hold, Invitation, Ratee
from communities.models.invitations import InvitationQuerySet
from communities.models.people import Basis

Status = Invitation.Status


def invitations_to(ratee: Ratee) -> InvitationQuerySet:
    """Find the open invitations to any of the ratee's e-mail addresses.

    If the ratee has signed up, all of those addresses are verified.
    """
    addresses = list(ratee.addresses.values_list("email", flat=True))
    theirs = Q(pk__in=[])
    for community in Community.objects.all() if addresses else ():
        theirs |= Q(community=community, address_key__in=list(map(community.hasher("address"), addresses)))
    return Invitation.objects.filter(theirs).select_related("community__state").order_by("pk")


def awaiting_answer(user_id: int) -> list[Invitation]:
    """List the invitations that were mailed to the user's verified addresses, and can still be answered."""
    ratee = Ratee.objects.filter(user=user_id).first()
    return list(invitations_to(ratee).answerable().filter(status=Status.SENT)) if ratee else []


def signed_up_ratee(invitation: Invitation) -> int | None:
    """Return the id of the ratee whose user has verified the invited address, if there is one."""
    verified = Address.objects.filter(email=invitation.address, verified=True)
    return verified.values_list("ratee", flat=True).first()


@transaction.atomic
def accept_invitation(invitation: Invitation, ratee: Ratee) -> bool:
    """Accept an invitation: give its hidden accounts to the ratee, and let look-ups find their ratings.

    Returns False if the invitation can no longer be accepted, as when it has expired.
    """
    community = invitation.community
    state = CommunityState.lock(community.pk)
    lock_identities()
    current = invitations_to(ratee).filter(pk=invitation.pk)
    if state.suspended or not (found := current.answerable().first()) or not still_wanted(found):
        return False
    # Like a linked account, it now rests on the user's own consent, and no longer follows an address.
    paused = community.accounts.filter(ratee=ratee, paused=True).exists()
    holds = Holds(community, members := _members(found))
    found.accounts.update(
        ratee=ratee,
        basis=Basis.ACCEPTED,
        email="",
        paused=paused or any(map(holds.paused, members)),
        backfill_due=True,
    )
    close(community, current, Status.ACCEPTED)
    forget_unused([found.ratee_id or 0])
    record_consent(community, [ratee.pk], Consent.Action.ACCEPTED, Basis.ACCEPTED)
    CommunityState.lock(community.pk).advance(everything=True)  # Their ratings now bear on other members.
    signals.changed.send(Community, community_id=community.pk)
    return True


@transaction.atomic
def decline_invitation(invitation: Invitation) -> bool:
    """Decline an invitation: erase the ratings that it asked about, and keep them from being imported again.

    Returns False if the invitation was already closed.
    """
    community = invitation.community
    CommunityState.lock(community.pk)
    lock_identities()
    current = community.invitations.open().filter(pk=invitation.pk)
    if (found := current.first()) is None:
        return False
    ratee_id = signed_up_ratee(found)
    members = found.accounts.values_list("key", flat=True)
    # The hold names no ratee, or it would spread to each address that they verify later.
    place_under_address(community, Hold.Kind.WITHDRAWN, found.address_key or 0, members)
    close(community, current, Status.DECLINED)
    if ratee_id:
        record_consent(community, [ratee_id], Consent.Action.DECLINED, Basis.RATEE)
    return True


def decline_all(ratee: Ratee, community: Community | None = None) -> None:
    """Decline the open invitations of a ratee who is withdrawing consent, in one community or in all.

    The caller has locked the communities, and has called `lock_identities`.
    """
    invitations = invitations_to(ratee)
    for invitation in invitations.filter(community=community) if community else invitations:
        decline_invitation(invitation)


def still_wanted(invitation: Invitation) -> bool:
    """Erase an invitation's accounts that have become forbidden, and return whether any account is left.

    An account can become forbidden after its import, as when an admin erases another account with the same
    e-mail address. The caller has locked the community.
    """
    holds = Holds(invitation.community, members := _members(invitation))
    if barred := [member.id for member in members if holds.barred(member)]:
        accounts = invitation.accounts.filter(member_id__among=barred)
        erase(invitation.community, accounts, Consent.Action.ENDED, Basis.INVITED)
    return len(barred) < len(members)


def _members(invitation: Invitation) -> list[Member]:
    return [Member(id_, True, email) for id_, email in invitation.accounts.values_list("member_id", "email")]
