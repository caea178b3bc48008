"""Invitations, which ask members for consent: opening their hidden accounts, and expiring unanswered ones.

An invited account belongs to a placeholder ratee, so it cannot be reached through an e-mail address, a user,
a badge or a connected site. Only the invited person's answer changes that. A feed, or a file imported with
stated consent, may add ratings to the account, but those stay hidden too.
"""

from collections.abc import Collection
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, QuerySet
from django.utils import timezone

from communities import signals
from communities.consent.accounts import erase, insert_accounts
from communities.consent.holds import Holds
from communities.consent.ratees import forget_unused
from communities.db import bulk
from communities.db.analyze import note_growth
from communities.db.batches import BATCH
from communities.feedback.records import Member
from communities.jobs.pulls import request_pull
from communities.models import Account, Community, CommunityState, Consent, Invitation, Ratee
from communities.models.invitations import INVITATION_PERIOD, QUEUE_PERIOD
from communities.models.people import Basis, invited_accounts

Status = Invitation.Status


def invite(community: Community, members: Collection[Member]) -> list[str]:
    """Open a hidden account, with an invitation to consent, for each of these members.

    The members must have an e-mail address and no account yet. Those who have withdrawn or refused are
    skipped. Returns the member ids of the new accounts. The caller has locked the community.
    """
    holds = Holds(community, members)
    members = [each for each in members if not holds.barred(each) and not holds.disowned(each)]
    if not members:
        return []
    placeholders = _placeholders(community, {each.email for each in members})
    accounts = [
        Account(
            community_id=community.pk,
            member_id=member.id,
            key=holds.member_key(member.id),
            ratee_id=placeholders[member.email],
            email=member.email,
            basis=Basis.INVITED.value,
            paused=holds.paused(member),
            backfill_due=False,
        )
        for member in members
    ]
    insert_accounts(community, accounts)
    return [member.id for member in members]


def readdress(community: Community, members: Collection[Member]) -> int:
    """Move invited accounts whose e-mail address has changed to the invitation for the new address.

    Returns how many were moved. An account is erased if the owner of its new address has declined an
    invitation or withdrawn consent. The caller has locked the community.
    """
    listed = {member.id: member for member in members}
    invited = invited_accounts(community)
    stored = invited.filter(member_id__among=listed).values_list("member_id", "email")
    if not (changed := [listed[id_] for id_, email in stored if email != listed[id_].email]):
        return 0
    holds = Holds(community, changed)
    refusing = [member.id for member in changed if holds.barred(member) or holds.disowned(member)]
    erase(community, invited.filter(member_id__among=refusing), Consent.Action.ENDED, Basis.INVITED)
    accounts = list(invited.filter(member_id__among=[member.id for member in changed]))
    former = {account.ratee_id for account in accounts}
    placeholders = _placeholders(community, {listed[account.member_id].email for account in accounts})
    for account in accounts:
        account.email = listed[account.member_id].email
        account.ratee_id = placeholders[account.email]
    Account.objects.bulk_update(accounts, ["email", "ratee"], batch_size=500)
    forget_unused(former)
    CommunityState.lock(community.pk).advance(everything=True)  # Which ratings are a ratee's own may change.
    return len(accounts)


def _placeholders(community: Community, addresses: set[str]) -> dict[str, int]:
    """Find or create an open invitation for each e-mail address.

    Returns a map from each address to the id of the placeholder ratee that owns its invited accounts.
    """
    key_of = community.hasher("address")
    keys = {address: key_of(address) for address in sorted(addresses)}
    existing = community.invitations.filter(address_key__among=keys.values())
    ratees = dict(existing.values_list("address_key", "ratee"))
    lacking = [key for key in keys.values() if not ratees.get(key)]
    made = Ratee.objects.bulk_create(Ratee() for _ in lacking)
    fresh = {key: ratee.pk for key, ratee in zip(lacking, made, strict=True)}

    revived = list(existing.filter(ratee=None))
    for invitation in revived:
        invitation.ratee_id = fresh[invitation.address_key or 0]
    Invitation.objects.bulk_update(revived, ["ratee"], batch_size=500)

    now = timezone.now()
    times = list(map(connection.ops.adapt_datetimefield_value, (now, now + INVITATION_PERIOD)))
    rows = [
        (community.pk, key, fresh[key], Status.UNSENT.value, *times) for key in lacking if key not in ratees
    ]
    columns = "community_id", "address_key", "ratee_id", "status", "created_at", "expires_at"
    bulk.insert(Invitation, columns, rows)
    note_growth(Invitation, community.pk, len(rows))
    return {address: fresh.get(key) or ratees[key] for address, key in keys.items()}


@transaction.atomic
def request_sending(community: Community, actor: Any = None) -> int:
    """Queue the community's unsent invitations for mailing, and return their number.

    Invitations that are created later are not sent until this is called again.
    """
    CommunityState.lock(community.pk)
    unsent = community.invitations.answerable().filter(status=Status.UNSENT)
    if count := unsent.update(status=Status.QUEUED, expires_at=timezone.now() + QUEUE_PERIOD):
        action = f"Asked to send invitations ({count})"
        signals.audited.send(Invitation, actor=actor, action=action, community=community.slug)
    return count


def mark_sent(invitation: Invitation) -> None:
    """Mark an invitation as sent, which starts the period in which it can be answered."""
    now = timezone.now()
    invitation.status, invitation.sent_at, invitation.expires_at = Status.SENT, now, now + INVITATION_PERIOD
    invitation.save(update_fields=["status", "sent_at", "expires_at"])


def close(community: Community, invitations: QuerySet[Invitation], status: Invitation.Status) -> None:
    """Close invitations with a final `status`, such as declined, and erase their hidden accounts.

    A closed invitation no longer records whom it was for. The caller has locked the community.
    """
    found = dict(invitations.values_list("pk", "ratee"))
    Invitation.objects.filter(pk__among=found).update(
        status=status, closed_at=timezone.now(), address_key=None, ratee=None
    )
    accounts = Account.objects.filter(ratee__pk__among=filter(None, found.values()))
    erase(community, accounts, Consent.Action.ENDED, Basis.INVITED)


def expire_invitations(community: Community | None = None) -> None:
    """Close the invitations that have expired and erase their hidden ratings, in one community or in all."""
    overdue = Invitation.objects.open().filter(expires_at__lte=timezone.now())
    for each in [community] if community else Community.objects.filter(pk__in=overdue.values("community")):
        while pks := list(overdue.filter(community=each).values_list("pk", flat=True)[:BATCH]):
            with transaction.atomic():
                CommunityState.lock(each.pk)
                batch = overdue.filter(pk__among=pks)
                batch.filter(ratee=None).delete()  # Their import was undone, so nothing expires.
                close(each, batch, Status.EXPIRED)
                request_pull(each, full=True)  # Its feed may list some of these members as consenting.


def count_invitations(community: Community) -> dict[str, int]:
    """Count the community's invitations by status. Queued ones count as both "queued" and "unsent"."""
    invitations = community.invitations.all()
    counts = dict.fromkeys(Status.values, 0)
    for rows in invitations.answerable(), invitations.exclude(closed_at=None):
        counts |= dict(rows.values_list("status").annotate(Count("pk")))
    overdue = invitations.open().filter(expires_at__lte=timezone.now(), ratee__isnull=False)
    counts[Status.EXPIRED] += overdue.count()
    counts[Status.UNSENT] += counts[Status.QUEUED]
    return counts
