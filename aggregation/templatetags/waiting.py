"""Template tags for what awaits the user's answer, such as disputes, new accounts and invitations."""

from typing import Any

from django import template

from aggregation.disputes.opening import decided_by
from aggregation.proof.requests import open_requests
from communities.consent.invitation_answers import awaiting_answer
from communities.models import Invitation, PendingAccount

register = template.Library()


@register.simple_tag
def open_disputes(user: Any) -> int:
    return decided_by(user).filter(decision="").count()


@register.simple_tag
def pending_accounts(user: Any) -> int:
    return PendingAccount.objects.filter(account__ratee__user=user).count() if user.pk else 0


@register.simple_tag
def open_invitations(user: Any) -> list[Invitation]:
    return awaiting_answer(user.pk)


@register.filter
def awaits_answer(link: str) -> bool:
    """Say whether the proof request with this link is still open."""
    return bool(link) and open_requests().filter(link=link).exists()
