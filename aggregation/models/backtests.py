from django.db import models

from communities.models import Community


class Backtest(models.Model):
    """The latest backtest of a stored community, and what it was run on."""

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="backtest")
    wanted = models.BooleanField(default=True)
    report = models.JSONField(null=True)
    ratings = models.BigIntegerField(default=0)
    settings_revision = models.BigIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"backtest of community {self.pk}"
