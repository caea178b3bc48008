"""A community's changing state: revisions, feed cursors, leases and request budgets.

These are stored apart from its settings, so that saving a form cannot overwrite them.
"""

import time
from datetime import datetime, timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from communities.models.community import Community

GRACE = timedelta(minutes=5)
LINKED_FRESH_FOR = timedelta(days=3)


def next_revision(revision: int) -> int:
    """Return a higher revision, based on the clock so that none is reused after a rollback or a restore."""
    return max(revision + 1, time.time_ns() // 1000)


def is_stale(pull_minutes: int, failures: int, synced_at: datetime | None) -> bool:
    """Whether a community's data is out of date: its last pull failed, or a scheduled pull was missed."""
    allowed = 2 * timedelta(minutes=pull_minutes) + GRACE
    return failures > 0 or synced_at is None or timezone.now() - synced_at > allowed


def is_linked_stale(pull_minutes: int, read_at: datetime | None) -> bool:
    """Whether a linked account's data is out of date. It gets days, as the request budget may delay reads."""
    allowed = max(LINKED_FRESH_FOR, 2 * timedelta(minutes=pull_minutes))
    return read_at is None or timezone.now() - read_at > allowed


class CommunityState(models.Model):
    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="state")

    revision = models.BigIntegerField(default=0)
    """A version number, raised by every change to the feedback or settings and by pausing or resuming."""
    settings_revision = models.BigIntegerField(default=0)
    """The last revision that may affect any score: new settings, an erasure or a change of owner.
    """

    suspended = models.BooleanField(db_default=False)
    """Whether an admin has suspended the community.

    It is then not pulled, and no look-up finds its accounts.
    """
    removals_held = models.BooleanField(db_default=False)
    """Whether some accounts or ratings may be hidden and awaiting removal.

    See `communities.pull.removals`.
    """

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
        """Raise and return the revision. `everything` marks all scores as affected. Lock the state first."""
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
    """One worker's right to run one job for one community, until it expires.

    See `communities.jobs.leases`.
    """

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
    """The number of requests sent, keyed by the hour since 1970 and then by purpose."""
    reported_limit = models.BigIntegerField(null=True)
    paused_until = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"budget {self.service[:8]}"
