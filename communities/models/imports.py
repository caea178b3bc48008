"""The history of file imports, and what is kept so that they can be undone."""

from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from communities.models.community import Community
from communities.models.feedback import RatingFields
from communities.models.people import Account, Ratee

UNDO_PERIOD = timedelta(days=30)


class Import(models.Model):
    """The record of one import of a feedback file.

    It stays after the file's ratings are erased, so it holds no member's id.
    """

    class Status(models.TextChoices):
        UNFINISHED = "unfinished"
        DONE = "done"
        UNDOING = "undoing"
        UNDONE = "undone"
        REPLACED = "replaced"  # It is in force again if the import that replaced it is undone.

    community = models.ForeignKey(Community, models.CASCADE, related_name="imports")
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="imports")
    """The user who started the import. None if it was run from the command line."""
    file = models.CharField(max_length=255)
    options = models.JSONField(default=dict)
    invited = models.BooleanField(db_default=False, default=False)
    """Whether members without an account were to be asked for their consent by invitation.

    If False, the person who imported the file stated that they consent.
    """
    columns = models.JSONField(default=dict)
    account = models.ForeignKey(Account, models.SET_NULL, null=True, related_name="+")
    """The account named with --ratee, for a file that is about one person."""
    counts = models.JSONField(default=dict)
    """How many rows were added, changed, skipped and so on: a `Tally`, as a dict."""
    addressed = models.JSONField(default=list)
    """The ids of the accounts whose e-mail address this import set. An undo removes those addresses."""

    file_key = models.BigIntegerField()
    """A keyed hash of the file's bytes."""
    selection_key = models.BigIntegerField()
    """A keyed hash of the options that chose the rows: the sheet or list, the filters and --ratee."""

    status = models.CharField(max_length=10, choices=Status, default=Status.UNFINISHED)
    replaced_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    """The import of the same file with other options, which took this one's place."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"import {self.pk}"

    @property
    def expired(self) -> bool:
        return self.at < timezone.now() - UNDO_PERIOD

    @property
    def undone(self) -> bool:
        return self.status in (self.Status.UNDONE, self.Status.REPLACED)

    @property
    def can_undo(self) -> bool:
        return self.status in IN_FORCE and not self.expired


IN_FORCE = (Import.Status.UNFINISHED, Import.Status.DONE)


class EarlierVersion(RatingFields):
    """A rating as it was before an import changed or removed it."""

    community = models.ForeignKey(Community, models.CASCADE, related_name="+", db_index=False)
    replaced_by = models.ForeignKey(Import, models.CASCADE, related_name="earlier_versions")
    feedback_id = models.BigIntegerField(db_index=True)
    removed = models.BooleanField()
    account = models.ForeignKey(Account, models.CASCADE, null=True, related_name="earlier_versions")
    """The rating's account.

    None if the account was closed when it lost its last rating. The next three fields then hold what is
    needed to reopen it.
    """

    member_key = models.BigIntegerField(null=True)
    encrypted_member = models.TextField(blank=True, db_default="")
    """The closed account's member id and e-mail address, as an encrypted JSON list."""
    ratee = models.ForeignKey(Ratee, models.CASCADE, null=True, related_name="earlier_versions")
    """The closed account's ratee, if they have signed up. Deleting their user then deletes this row too."""

    class Meta:
        indexes = [
            models.Index(name="earlier_versions_by_id", fields=["community", "external_id"]),
            models.Index(
                name="versions_of_closed_accounts",
                fields=["community", "member_key"],
                condition=models.Q(member_key__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"earlier version of feedback {self.feedback_id}"


class UnchangedRows(models.Model):
    """A list of ratings that an import left alone, because an earlier import had stored or removed them.

    If the earlier import is undone, these ratings stay as they are and are credited to the later import,
    `found_by`.
    """

    found_by = models.ForeignKey(Import, models.CASCADE, related_name="unchanged_rows")
    pairs = models.BinaryField()
    """Each rating's primary key and row number, as little-endian 64-bit integers."""

    def __str__(self) -> str:
        return f"unchanged rows of import {self.found_by_id}"
