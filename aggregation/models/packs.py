"""The models of data that is derived from feedback. If it is deleted, the next pass makes it again."""

from django.db import models
from django.utils import timezone

from communities.models import Account, Community


class Pack(models.Model):
    """An account's feedback as packed columns, as it stood at one revision of the account."""

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="pack")
    community = models.ForeignKey(Community, models.CASCADE, related_name="+", db_index=False)
    revision = models.BigIntegerField()
    last_time = models.FloatField()
    columns = models.BinaryField()

    class Meta:
        indexes = [models.Index(name="packs_by_last_time", fields=["community", "last_time"])]

    def __str__(self) -> str:
        return f"pack of account {self.pk}"


class Standing(models.Model):
    """The rater's standing and the weights that the last pass computed for an account's ratings."""

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="standing")
    digest = models.BigIntegerField()
    older_digest = models.BigIntegerField()
    recent = models.BinaryField()
    older = models.BinaryField()

    def __str__(self) -> str:
        return f"standing for account {self.pk}"


class CommunityPass(models.Model):
    """The last community-wide pass that finished."""

    NOTHING = 1e18

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="last_pass")
    revision = models.BigIntegerField(default=-1)
    """The community's revision when the pass began."""
    settings_revision = models.BigIntegerField(default=-1)
    recipe = models.CharField(max_length=200, blank=True)
    """The version of what the pass computed. A pass with an older version is run again."""
    redo_from = models.FloatField(default=NOTHING)
    """The time of the earliest rating that has changed since, or `NOTHING`. The next pass starts there."""
    ratings = models.BigIntegerField(default=0)
    anchors = models.JSONField(default=list)
    fitted = models.JSONField(null=True)
    """The forecast's coefficients."""
    latest = models.BinaryField(default=bytes)
    """The community's last ratings with their standing, for the forecast's recent base rate."""
    fitted_with_invited = models.JSONField(null=True)
    latest_with_invited = models.BinaryField(default=bytes)
    """Like `fitted` and `latest`, these two fields also cover invited ratings. They are empty without any."""

    def __str__(self) -> str:
        return f"pass over community {self.pk}"


class PendingScrub(models.Model):
    """A note that something was erased from a community, and the scrub that removes its traces is due."""

    community_id = models.BigIntegerField()
    """The community's id. It is not a foreign key, since the community itself may be what was erased."""
    since = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"scrub after an erasure in community {self.community_id}"
