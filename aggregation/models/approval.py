"""The models of buyers' requests to see a seller's reputation, and of ratees who hide from look-ups."""

from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from aggregation.models.proof import Proof, unguessable
from communities.models import Ratee

LINK_LIFETIME = timedelta(hours=24)
REQUESTS_KEPT = timedelta(days=7)


class ProofRequest(Proof):
    """A buyer's one-time request that a seller show their reputation. The id is the buyer's secret."""

    class Answer(models.TextChoices):
        APPROVED = "approved"
        DECLINED = "declined"
        NO_RECORD = "no_record"
        TAKEN_BACK = "taken_back"

    id = models.CharField(primary_key=True, max_length=24, default=unguessable)
    link = models.CharField(max_length=24, unique=True, default=unguessable)
    """The secret part of the URL that the buyer sends to the seller."""
    words = models.CharField(max_length=200)
    amount = models.FloatField(null=True)
    made_at = models.DateTimeField(default=timezone.now, db_index=True)
    answer = models.CharField(max_length=10, choices=Answer, blank=True)
    answered_at = models.DateTimeField(null=True)
    ratee = models.ForeignKey(Ratee, models.CASCADE, null=True, related_name="proof_requests")
    """The seller who approved the request. It is null unless the request is approved."""

    def __str__(self) -> str:
        return f"proof request of {self.made_at:%Y-%m-%d}"

    @property
    def expires_at(self) -> datetime:
        return self.made_at + LINK_LIFETIME

    @property
    def kept_until(self) -> datetime:
        return self.made_at + REQUESTS_KEPT


class Unlisted(models.Model):
    """A ratee who is hidden from look-ups. Only the sites and proof requests that they approve see them."""

    ratee = models.OneToOneField(Ratee, models.CASCADE, primary_key=True, related_name="unlisted")

    def __str__(self) -> str:
        return f"unlisted ratee {self.pk}"
