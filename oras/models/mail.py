"""Mail that waits for a worker. Its text may hold addresses and secret links, so it is encrypted."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from communities.models import Community
from oras.models.users import User


class QueuedMail(models.Model):
    """A message that waits to be sent. It is deleted when it is sent, when it expires, or with its user."""

    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="queued_mail")
    encrypted_message = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"queued mail {self.pk}"


class UnsolicitedMail(models.Model):
    """A record of one unsolicited mail. It prevents a second copy, and counts towards the daily cap."""

    address_key = models.BigIntegerField()
    """A keyed hash of the address."""
    purpose = models.CharField(max_length=100)
    queued_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_mail_per_purpose", fields=["address_key", "purpose"])
        ]

    def __str__(self) -> str:
        return f"unsolicited mail {self.pk}"


class UnsubscribedAddress(models.Model):
    """An address that gets no unsolicited mail, for any purpose."""

    address_key = models.BigIntegerField(primary_key=True)

    def __str__(self) -> str:
        return f"unsubscribed address {self.pk:x}"


class Notification(models.Model):
    """One thing to tell a user, until it goes into their next digest."""

    class Kind(models.TextChoices):
        NEGATIVE = "negative", _("New negative ratings")
        ACCOUNT = "account", _("Accounts that communities attach to you")
        PROOF = "proof", _("Revoked certificates and badges")
        DISPUTE = "dispute", _("Decided disputes")
        APPROVAL = "approval", _("Approval for look-ups")
        SITE = "site", _("Sites that lose their connection")
        ATTENTION = "attention", _("Members who need attention, weekly")
        PULLS = "pulls", _("Syncs that fail or recover")
        OWNERS = "owners", _("Owners who ask to join")
        REPORT = "report", _("New reports")
        WEBHOOKS = "webhooks", _("Webhooks that are disabled")

    user = models.ForeignKey(User, models.CASCADE, related_name="notifications")
    kind = models.CharField(max_length=20, choices=Kind)
    encrypted_text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"notification {self.pk}"


class CommunityWatch(models.Model):
    """How far `oras.mail.watch` has checked a community for new negative ratings and failing pulls."""

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="watch")
    revision = models.BigIntegerField(default=0)
    """The community's revision when its ratings were last checked."""
    last_feedback_id = models.BigIntegerField(default=0)
    """Ratings with a higher id are new."""
    failing = models.BooleanField(default=False)
    """Whether the managers have been told that pulls fail, and not yet that they work again."""

    def __str__(self) -> str:
        return f"watch on community {self.pk}"
