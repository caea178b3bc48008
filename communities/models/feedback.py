"""Models for ratings as the community gave them, and for records that were rejected.

A rating keeps its raw value, such as "positive". It is turned into a number only when scoring.
"""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from communities.feedback.records import MAX_ID, MAX_TIME, MAX_VALUE, ROLES
from communities.models.community import Community
from communities.models.people import Account


def local_time(time: float, time_zone: str) -> datetime:
    """Convert a rating's Unix time to a datetime in `time_zone`.

    Exactly midnight UTC stays in UTC. Feeds send a date without a time that way, and it must keep its day.
    """
    as_sent = time % 86_400 == 0 or time > MAX_TIME - 86_400
    return datetime.fromtimestamp(time, UTC if as_sent else ZoneInfo(time_zone))


def day_of(time: float, time_zone: str) -> date:
    return local_time(time, time_zone).date()


class RatingFields(models.Model):
    """The columns common to a stored rating (`Feedback`) and its copies kept for undo (`EarlierVersion`)."""

    external_id = models.CharField(max_length=MAX_ID)
    pulled = models.BooleanField()
    """Whether the rating came from the community's feed, and not from an imported file.

    A file's rating must not be removed just because the feed does not list it.
    """
    # No index or constraint, which would slow every insert. An import is deleted only with its community.
    imported_by = models.ForeignKey(
        "communities.Import",
        models.DO_NOTHING,
        null=True,
        related_name="+",
        db_index=False,
        db_constraint=False,
    )
    """The import that wrote this version. None if it came from a feed, or from release 0.1.0's importer."""
    row_number = models.IntegerField(null=True)
    """The rating's row number in that import's file. None if the row only corrected another file's rating."""
    digest = models.BigIntegerField(null=True)
    """A keyed hash of the feed item that the rating was made from, to skip that item if it is sent again.

    Any write that does not come from the feed clears it.
    """

    value = models.CharField(max_length=MAX_VALUE)
    time = models.FloatField()
    """The time of the rating, in Unix seconds."""
    rater_key = models.BigIntegerField(null=True)
    rater_reputation = models.FloatField(null=True)
    amount = models.FloatField(null=True)
    currency = models.CharField(max_length=10, blank=True)
    role = models.CharField(max_length=6, blank=True)
    dimensions = models.JSONField(null=True)
    comment = models.TextField(blank=True)
    reply = models.TextField(blank=True, db_default="")
    """The ratee's reply to the rating, which is shown beside it."""
    held_at = models.DateTimeField(null=True)
    """When the rating was hidden because the feed stopped listing it, along with many others.

    It stays hidden until the feed lists it again or it is removed.
    """

    class Meta:
        abstract = True


class Feedback(RatingFields):
    """One stored rating. Write it only through `ingest`, which also invalidates the cached copies."""

    community = models.ForeignKey(Community, models.CASCADE, related_name="feedback", db_index=False)
    account = models.ForeignKey(Account, models.CASCADE, related_name="feedback", db_index=False)

    class Meta:
        verbose_name_plural = "feedback"
        constraints = [
            models.UniqueConstraint(name="one_feedback_per_id", fields=["community", "external_id"]),
            models.CheckConstraint(name="feedback_has_id", condition=~Q(external_id="")),
            models.CheckConstraint(name="feedback_has_value", condition=~Q(value="")),
            models.CheckConstraint(name="feedback_time_in_range", condition=Q(time__range=(0, MAX_TIME))),
            models.CheckConstraint(name="feedback_amount_not_negative", condition=Q(amount__gte=0)),
            models.CheckConstraint(name="feedback_role_known", condition=Q(role__in=["", *ROLES])),
        ]
        indexes = [
            models.Index(name="feedback_by_time", fields=["account", "time"]),
            models.Index(name="feedback_by_arrival", fields=["account", "id"]),
            models.Index(
                name="feedback_from_files", fields=["community", "imported_by"], condition=Q(pulled=False)
            ),
        ]

    def __str__(self) -> str:
        return f"feedback {self.pk}"

    @property
    def rated_at(self) -> datetime:
        return datetime.fromtimestamp(self.time, UTC)

    @property
    def rated_on(self) -> date:
        return day_of(self.time, self.community.time_zone)


class SetAside(models.Model):
    """A feedback record that was rejected as invalid, kept with the reason for a manager to review.

    The row is deleted when a valid record with the same id arrives.
    """

    community = models.ForeignKey(
        Community, models.CASCADE, verbose_name=_("community"), related_name="set_aside", db_index=False
    )
    reference = models.CharField(_("reference"), max_length=MAX_ID)
    """The record's id; without one, its line in the file or a hash of its content."""
    reason = models.TextField(_("reason"))
    account = models.ForeignKey(Account, models.CASCADE, null=True, related_name="set_aside")
    content = models.TextField(_("content"), blank=True)
    """The record as JSON, without its rater. Empty unless its ratee consents."""
    at = models.DateTimeField(_("when"), default=timezone.now)
    imported_by = models.ForeignKey(
        "communities.Import",
        models.DO_NOTHING,
        null=True,
        editable=False,
        related_name="+",
        db_index=False,
        db_constraint=False,
    )

    class Meta:
        verbose_name = _("rejected row")
        verbose_name_plural = _("rejected rows")
        constraints = [models.UniqueConstraint(name="set_aside_once", fields=["community", "reference"])]

    def __str__(self) -> str:
        return self.reference
