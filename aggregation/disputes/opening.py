"""Opening a dispute, and finding those who may decide it."""

from typing import Any

from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from aggregation.disputes.wording import rating_of, text_of, wording_of
from aggregation.models import Dispute
from aggregation.reputation.limits import spend
from communities import signals

PER_MINUTE = 5


def open_dispute(user: Any, dispute: Dispute) -> bool:
    """Save a new dispute. Return False if this user has already objected to the same, unedited thing."""
    spend(user.pk, "dispute", 1, PER_MINUTE)
    with transaction.atomic():
        rating = rating_of(dispute)
        dispute.reported_text, dispute.wording = text_of(dispute, rating), wording_of(dispute, rating)
        if about_the_same(dispute).filter(opened_by=user, wording=dispute.wording).exists():
            return False
        dispute.opened_by = user
        dispute.save()
        deciders = Q(is_superuser=True)
        if account := dispute.account:
            deciders |= Q(managed_communities=account.community_id) & ~Q(ratee=account.ratee_id)
        signals.notify.send(
            Dispute,
            kind="report",
            user_ids=set(get_user_model().objects.filter(deciders).values_list("pk", flat=True)),
            text=_("A dispute or report is waiting for a decision."),
            path=reverse("disputes"),
        )
    return True


def about_the_same(dispute: Dispute) -> QuerySet[Dispute]:
    """Select all users' disputes about the same rating, text or handle as this one."""
    fields = "kind", "account_id", "statement_id", "profile_id", "reference"
    return Dispute.objects.filter(**{name: getattr(dispute, name) for name in fields})


def decided_by(user: Any) -> QuerySet[Dispute]:
    """Select the disputes that the user may decide.

    An admin decides all. A manager decides those in their communities, but none about themselves.
    """
    if user.is_superuser:
        return Dispute.objects.all()
    return Dispute.objects.filter(account__community__managers=user).exclude(account__ratee__user=user)


def concerning(user: Any) -> QuerySet[Dispute]:
    """Select the disputes that the user opened, and those that hide or leave out something of theirs."""
    theirs = Q(account__ratee__user=user) | Q(statement__ratee__user=user) | Q(profile__ratee__user=user)
    upheld = Q(decision__in=[Dispute.Decision.HIDDEN, Dispute.Decision.LEFT_OUT])
    return Dispute.objects.filter(Q(opened_by=user) | (theirs & upheld))
