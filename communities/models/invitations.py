"""Invitations, by which a community asks members for consent when it cannot state that they have given it."""

from datetime import timedelta
from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from communities.models.community import Community
from communities.models.feedback import Feedback
from communities.models.people import Account, Ratee

INVITATION_PERIOD = timedelta(days=30)
"""How long an invitation waits to be sent, and then how long it waits for its answer."""
QUEUE_PERIOD = timedelta(days=90)
"""How long an invitation may wait in the sending queue, which a daily limit on invitation mail slows down."""


class InvitationQuerySet(QuerySet["Invitation"]):
    def open(self) -> Self:
        """Select the invitations that have not been answered or closed."""
        return self.filter(closed_at=None)

    def answerable(self) -> Self:
        """Select the open invitations that have not expired and whose accounts have at least one rating."""
        rated = Exists(Feedback.objects.filter(account__ratee=OuterRef("ratee")))
        return self.open().filter(rated, expires_at__gt=timezone.now())


class Invitation(models.Model):
    """A community's request to one e-mail address for consent to share that person's ratings.

    Once it is answered or has expired, the row is kept only to be counted, and names nobody.
    """

    class Status(models.TextChoices):
        UNSENT = "unsent"
        QUEUED = "queued"  # A manager has asked to send it, and it waits for room under the daily cap.
        SENT = "sent"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        EXPIRED = "expired"

    community = models.ForeignKey(Community, models.CASCADE, related_name="invitations", db_index=False)
    address_key = models.BigIntegerField(null=True)
    """The community's keyed hash of the address.

    The address itself is on the accounts, and is erased with them.
    """
    ratee = models.OneToOneField(Ratee, models.SET_NULL, null=True, related_name="invitation")
    """A placeholder ratee that owns the invited accounts.

    It has no user or e-mail address, so nothing else finds those accounts. The field is None after their
    import is undone. A sent invitation then stays open, so that importing again causes no second mail.
    """
    status = models.CharField(max_length=8, choices=Status, default=Status.UNSENT)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_invitation_per_address", fields=["community", "address_key"])
        ]
        indexes = [
            models.Index(name="invitations_by_status", fields=["community", "status"]),
            models.Index(name="invitations_to_expire", fields=["expires_at"], condition=Q(closed_at=None)),
        ]

    def __str__(self) -> str:
        return f"invitation {self.pk}"

    @property
    def accounts(self) -> QuerySet[Account]:
        return Account.objects.filter(ratee=self.ratee_id or 0).order_by("pk")

    @property
    def address(self) -> str:
        return self.accounts.values_list("email", flat=True).first() or ""
