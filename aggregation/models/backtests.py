from django.db import models

from communities.models import Community


class Backtest(models.Model):
    """A community's latest backtest, which measures how well each model predicts its ratings.

    The number of ratings and the settings revision at that time tell when it has to be run again.
    """

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="backtest")
    wanted = models.BooleanField(default=True)
    report = models.JSONField(null=True)
    ratings = models.BigIntegerField(default=0)
    settings_revision = models.BigIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"backtest of community {self.pk}"
