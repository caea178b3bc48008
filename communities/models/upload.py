"""Uploaded files. They are stored in the database, since the worker may be on another machine."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from communities.models.community import Community


class Upload(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft"
        SURVEY = "survey"
        QUEUED = "queued"
        DONE = "done"
        FAILED = "failed"

    WAITING = Status.SURVEY, Status.QUEUED
    """The statuses in which the file waits for a worker to scan it (SURVEY) or to import it (QUEUED)."""

    community = models.ForeignKey(Community, models.CASCADE, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    """The user who started importing this upload."""
    name = models.CharField(max_length=255)
    created_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=6, choices=Status, default=Status.DRAFT)
    options = models.JSONField(default=dict)
    dry_run = models.BooleanField(default=False)
    progress = models.FloatField(default=0)
    survey = models.JSONField(null=True)
    """What the scan before the import found, as the fields of a `Survey`.

    If the file was refused, this has only the key `refused_over`: the reading option at fault, or None.
    """
    report = models.JSONField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class UploadChunk(models.Model):
    """One piece of an uploaded file's bytes.

    It is encrypted, since the file names its raters, and is deleted once the file is imported.
    """

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="chunks")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"part of {self.upload}"
