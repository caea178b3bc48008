"""The models of the log of look-ups, and of the counters for rate limits."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from communities.models import Ratee


class LookUpLog(models.Model):
    ratee = models.ForeignKey(Ratee, models.CASCADE, related_name="look_ups")
    agent = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="look_ups")
    site = models.CharField(max_length=100, blank=True, db_default="")
    """The name of the connected site that asked. It is empty if a user asked."""
    at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        return f"look-up of {self.ratee}"


class Usage(models.Model):
    """The number of requests that are counted against one of a user's rate limits in one minute."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, db_index=False)
    what = models.CharField(max_length=20)
    window = models.BigIntegerField()
    granted = models.IntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_usage_per_window", fields=["user", "what", "window"])
        ]

    def __str__(self) -> str:
        return f"{self.what} by user {self.user_id}"
