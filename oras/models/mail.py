"""The models of queued mail, notifications and unsubscribed addresses.

The text of a mail may hold e-mail addresses and secret links, so it is stored encrypted.
"""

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
    """A record that one mail was queued for someone who has not signed up.

    The record prevents a second mail with the same purpose, and counts towards the daily cap.
    """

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
    """The hash of an e-mail address whose owner wants none of the mail for people who have not signed up."""

    address_key = models.BigIntegerField(primary_key=True)

    def __str__(self) -> str:
        return f"unsubscribed address {self.pk:x}"


class Notification(models.Model):
    """One notice for a user, such as a new negative rating, kept until it is mailed in their next digest."""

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
    """What `oras.mail.watch` has already reported about a community's negative ratings and failing syncs."""

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="watch")
    revision = models.BigIntegerField(default=0)
    """The community's revision when its ratings were last checked."""
    last_feedback_id = models.BigIntegerField(default=0)
    """The highest Feedback id at the last check. Ratings with a higher id are new."""
    failing = models.BooleanField(default=False)
    """Whether the managers have been told that syncs are failing, and not yet that they work again."""

    def __str__(self) -> str:
        return f"watch on community {self.pk}"
