"""Deciding a dispute. Nothing is deleted, so a decision can be changed."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.disputes.opening import about_the_same
from aggregation.disputes.wording import rating_of, wording_of
from aggregation.models import Dispute, PublicProfile, UsedHandle
from communities import signals
from communities.db.keys import hasher
from communities.models import Account, Community, CommunityState

Kind, Decision = Dispute.Kind, Dispute.Decision


def decisions_for(kind: str) -> list[tuple[str, Any]]:
    about_a_rating = kind in (Kind.RATING, Kind.COMMENT)
    return [choice for choice in Decision.choices if about_a_rating or choice[0] != Decision.LEFT_OUT]


def upheld_elsewhere(dispute: Dispute) -> QuerySet[Dispute]:
    """Select the upheld disputes that concern the same rating as `dispute`, but are of the other kind.

    The two kinds are a dispute of the rating itself and a report of its comment. They are decided separately,
    and either can hide the comment.
    """
    if dispute.kind not in (Kind.RATING, Kind.COMMENT):
        return Dispute.objects.none()
    other = Kind.COMMENT if dispute.kind == Kind.RATING else Kind.RATING
    same_rating = Dispute.objects.filter(account=dispute.account, reference=dispute.reference, kind=other)
    return same_rating.filter(decision__in=[Decision.HIDDEN, Decision.LEFT_OUT])


@transaction.atomic
def decide(user: Any, dispute: Dispute, decision: str, reason: str, wording: int | None = None) -> None:
    """Decide this dispute and every other about the same thing, replacing any earlier decision.

    `wording` is the `wording_of` hash of the text that the deciding user saw. A text that differs from it can
    be reported again.
    """
    alike, account = about_the_same(dispute), dispute.account
    if account:
        state = CommunityState.lock(account.community_id)
        if alike.filter(decision=Decision.LEFT_OUT).exists() != (decision == Decision.LEFT_OUT):
            revision = state.advance()
            Account.objects.filter(pk=account.pk).update(revision=revision, rewritten=revision)
            signals.changed.send(Community, community_id=account.community_id)
    if dispute.profile:
        _ban_handle(dispute.profile, dispute.reference, banned=decision == Decision.HIDDEN)

    told: set[int | None] = set(alike.exclude(decision=decision).values_list("opened_by", flat=True))
    if decision != Decision.KEPT and (subject := account or dispute.statement or dispute.profile):
        told.add(subject.ratee.user_id)
    wording = wording or wording_of(dispute, rating_of(dispute))
    alike.update(decision=decision, reason=reason, wording=wording, decided_at=timezone.now())
    text, path = _("A dispute or report that concerns you has been decided."), reverse("own_disputes")
    signals.notify.send(Dispute, kind="dispute", user_ids=told - {None}, text=text, path=path)
    action = f"Decided dispute {dispute.pk} about a {dispute.kind}: {decision}"
    signals.audited.send(
        Dispute, actor=user, action=action, community=account.community.slug if account else ""
    )


def _ban_handle(profile: PublicProfile, handle: str, *, banned: bool) -> None:
    """Ban a handle (the name in a public profile's link) and unpublish the profile, or lift the ban.

    A ban clears the owner of the `UsedHandle` row, since nobody can publish under a handle that has been used
    and has no owner.
    """
    UsedHandle.objects.filter(key=hasher("", "handle")(handle)).update(
        ratee=None if banned else profile.ratee_id
    )
    if banned:
        PublicProfile.objects.filter(pk=profile.pk, handle=handle).update(published_at=None)
