"""The models of data that is precomputed from feedback to make look-ups fast.

If such data is deleted, the community's next background pass computes it again.
"""

from django.db import models
from django.utils import timezone

from communities.models import Account, Community


class Pack(models.Model):
    """All of one account's feedback as encoded arrays, so that a look-up need not read the Feedback rows.

    The pack is out of date once the account's revision (its change counter) is above `revision`.
    """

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
    """Precomputed figures for each of an account's ratings: how credible its rater was, and its weights.

    The community's background pass writes them.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="standing")
    digest = models.BigIntegerField()
    older_digest = models.BigIntegerField()
    recent = models.BinaryField()
    older = models.BinaryField()

    def __str__(self) -> str:
        return f"standing for account {self.pk}"


class CommunityPass(models.Model):
    """The results of a community's last background pass, such as the forecast's coefficients.

    A pass is the job that updates the community's precomputed data after its ratings have changed.
    """

    NOTHING = 1e18

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="last_pass")
    revision = models.BigIntegerField(default=-1)
    """The community's revision when the pass began."""
    settings_revision = models.BigIntegerField(default=-1)
    recipe = models.CharField(max_length=200, blank=True)
    """The version of what the pass computed. A pass with an older version is run again."""
    redo_from = models.FloatField(default=NOTHING)
    """The date of the earliest rating that has changed since this pass, as Unix time, or `NOTHING`.

    The next pass recomputes from that date on.
    """
    ratings = models.BigIntegerField(default=0)
    anchors = models.JSONField(default=list)
    fitted = models.JSONField(null=True)
    """The forecast's coefficients."""
    latest = models.BinaryField(default=bytes)
    """The community's latest ratings and their raters' credibility, encoded.

    The forecast takes its recent base rate from them.
    """
    fitted_with_invited = models.JSONField(null=True)
    latest_with_invited = models.BinaryField(default=bytes)
    """Versions of `fitted` and `latest` that include invited members. Both are empty if there are none."""

    def __str__(self) -> str:
        return f"pass over community {self.pk}"


class PendingScrub(models.Model):
    """A reminder that data was erased from a community, and that its last traces still have to be removed.

    Removing them from precomputed data and from the SQLite file is called a scrub.
    """

    community_id = models.BigIntegerField()
    """The community's id. It is not a foreign key, since the community itself may be what was erased."""
    since = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"scrub after an erasure in community {self.community_id}"
