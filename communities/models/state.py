"""A community's revisions, cursors and leases. They are apart from its settings, which forms overwrite."""

import time
from datetime import datetime, timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from communities.models.community import Community

GRACE = timedelta(minutes=5)
LINKED_FRESH_FOR = timedelta(days=3)


def next_revision(revision: int) -> int:
    """Revisions follow the clock, so none is used twice even after a rollback or a restored backup."""
    return max(revision + 1, time.time_ns() // 1000)


def is_stale(pull_minutes: int, failures: int, synced_at: datetime | None) -> bool:
    """For a community that is pulled: whether the last pull failed, or a whole further one was missed."""
    allowed = 2 * timedelta(minutes=pull_minutes) + GRACE
    return failures > 0 or synced_at is None or timezone.now() - synced_at > allowed


def is_linked_stale(pull_minutes: int, read_at: datetime | None) -> bool:
    """For a linked account, which the budget may leave unread for days."""
    allowed = max(LINKED_FRESH_FOR, 2 * timedelta(minutes=pull_minutes))
    return read_at is None or timezone.now() - read_at > allowed


class CommunityState(models.Model):
    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="state")

    revision = models.BigIntegerField(default=0)
    """Raised by every change to the community's feedback or settings, and by a pause or its end."""
    settings_revision = models.BigIntegerField(default=0)
    """Raised by a change that may bear on any of its scores: its settings, an erasure, a change of owner."""

    suspended = models.BooleanField(db_default=False)
    """By an admin. The community is not pulled, and no look-up finds its accounts."""
    removals_held = models.BooleanField(db_default=False)
    """Some of its accounts or feedback may have `held_at`. See `communities.pull.removals`."""

    members_cursor = models.TextField(blank=True)
    feedback_cursor = models.TextField(blank=True)
    due_at = models.DateTimeField(default=timezone.now)
    full_read_due_at = models.DateTimeField(default=timezone.now)
    synced_at = models.DateTimeField(null=True)
    failures = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"state of {self.community}"

    @classmethod
    def lock(cls, community_id: int) -> Self:
        """Lock the community and return its state. Every transaction that writes its data starts here."""
        return cls.objects.select_for_update().get(pk=community_id)

    def advance(self, *, everything: bool = False) -> int:
        """Raise the revision of a locked state."""
        self.revision = next_revision(self.revision)
        if everything:
            self.settings_revision = self.revision
        self.save(update_fields=["revision", "settings_revision"])
        return self.revision

    @property
    def stale(self) -> bool:
        community = self.community
        return bool(community.adapter) and is_stale(community.pull_minutes, self.failures, self.synced_at)


class Lease(models.Model):
    """The right to run one job for one community, until it runs out. See `communities.jobs.leases`."""

    community = models.ForeignKey(Community, models.CASCADE, related_name="leases")
    job = models.CharField(max_length=20)
    holder = models.UUIDField()
    until = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_lease_per_job", fields=["community", "job"])]

    def __str__(self) -> str:
        return f"{self.job} of {self.community}"


class Budget(models.Model):
    """The requests lately sent under one quota of a service. See `communities.pull.budget`."""

    service = models.CharField(primary_key=True, max_length=64)
    """A hash of whatever the service counts by, such as its URL and the key."""
    spent = models.JSONField(default=dict)
    """Requests by the hour since 1970, and then by purpose."""
    reported_limit = models.BigIntegerField(null=True)
    paused_until = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"budget {self.service[:8]}"
