"""Disputed ratings and reported texts, with what was decided about them."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from aggregation.models.proof import PublicProfile
from aggregation.models.statements import Statement
from communities.feedback.records import MAX_ID
from communities.models import Account, Community

MAX_TEXT = 1_000


class Dispute(models.Model):
    """A user's objection to a rating, a comment, a reply, a statement or a profile's handle.

    The dispute is erased together with the account, statement or profile that it is about.
    """

    class Kind(models.TextChoices):
        RATING = "rating", _("Rating")
        COMMENT = "comment", _("Comment")
        REPLY = "reply", _("Reply")
        STATEMENT = "statement", _("Statement")
        HANDLE = "handle", _("Handle")

    class Decision(models.TextChoices):
        KEPT = "kept", _("Keep it")
        HIDDEN = "hidden", _("Hide the text")
        LEFT_OUT = "left_out", _("Leave the rating out")

    kind = models.CharField(max_length=10, choices=Kind)
    account = models.ForeignKey(Account, models.CASCADE, null=True, related_name="disputes")
    statement = models.ForeignKey(Statement, models.CASCADE, null=True, related_name="disputes")
    profile = models.ForeignKey(PublicProfile, models.CASCADE, null=True, related_name="disputes")
    reference = models.CharField(max_length=MAX_ID, blank=True)
    """What is disputed: a profile's handle, or the community's own id for a rating.

    Unlike the rating's primary key, that id stays the same if the rating is sent again.
    """
    reported_text = models.TextField(blank=True, db_default="")
    """The comment or reply as it read when the dispute was opened, since its author can edit it."""
    wording = models.BigIntegerField(null=True)
    """A hash of the rating's text when the dispute was opened or last decided. See `disputes.wording`."""

    opened_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="disputes"
    )
    opened_at = models.DateTimeField(default=timezone.now)
    complaint = models.CharField(_("What is wrong with it?"), max_length=MAX_TEXT)

    decision = models.CharField(_("Decision"), max_length=10, choices=Decision, blank=True)
    """The moderator's decision. It is empty while the dispute is open."""
    reason = models.CharField(_("Reason"), max_length=MAX_TEXT, blank=True)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(
                name="ratings_left_out", fields=["account", "reference"], condition=Q(decision="left_out")
            )
        ]

    def __str__(self) -> str:
        return f"dispute {self.pk}"


class DetachedDispute(models.Model):
    """A dispute whose imported rating was removed, kept in case the rating is imported again."""

    community = models.ForeignKey(Community, models.CASCADE, related_name="detached_disputes")
    member_key = models.BigIntegerField()
    traits = models.JSONField()
    """Keyed hashes of the rating's id, date, value and so on, by which it is recognised if it comes back."""
    dispute = models.OneToOneField(Dispute, models.CASCADE, null=True, related_name="+")
    """The dispute itself, or null once its account is closed. `kind` and `decision` then stand in for it."""
    kind = models.CharField(max_length=10, choices=Dispute.Kind, blank=True)
    decision = models.CharField(max_length=10, choices=Dispute.Decision, blank=True)

    def __str__(self) -> str:
        return f"detached dispute {self.pk}"
