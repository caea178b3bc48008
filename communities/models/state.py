"""Models for what changes as a community is synced: version numbers, feed cursors, job locks and quotas.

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
    """Return the version number that follows `revision`.

    It is based on the clock, so that no number is used twice after a rollback or a restore from backup.
    """
    return max(revision + 1, time.time_ns() // 1000)


def is_stale(pull_minutes: int, failures: int, synced_at: datetime | None) -> bool:
    """Whether a community's data is out of date: its last sync failed, or a scheduled sync was missed."""
    allowed = 2 * timedelta(minutes=pull_minutes) + GRACE
    return failures > 0 or synced_at is None or timezone.now() - synced_at > allowed


def is_linked_stale(pull_minutes: int, read_at: datetime | None) -> bool:
    """Whether an account that is fetched individually (a linked account) has gone unread for too long.

    It is allowed at least three days, since the daily limit on requests to its service may delay reads.
    """
    allowed = max(LINKED_FRESH_FOR, 2 * timedelta(minutes=pull_minutes))
    return read_at is None or timezone.now() - read_at > allowed


class CommunityState(models.Model):
    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="state")

    revision = models.BigIntegerField(default=0)
    """A version number, raised by every change to the feedback or settings and by pausing or resuming."""
    settings_revision = models.BigIntegerField(default=0)
    """The revision of the last change that may affect every score in the community.

    Such changes are new settings, an erasure, and an account's change of owner.
    """

    suspended = models.BooleanField(db_default=False)
    """Whether an admin has suspended the community.

    It is then not pulled, and no look-up finds its accounts.
    """
    removals_held = models.BooleanField(db_default=False)
    """Whether some accounts or ratings may be hidden because the feed stopped listing many at once.

    They wait there to be erased or listed again. See `communities.pull.removals`.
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
        """Lock the community's state row until the transaction ends, and return it.

        Every transaction that writes the community's data starts with this.
        """
        return cls.objects.select_for_update().get(pk=community_id)

    def advance(self, *, everything: bool = False) -> int:
        """Raise the community's revision (version number), which invalidates caches, and return it.

        `everything` marks all of its scores as affected. Call `lock` first.
        """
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
    """An expiring lock that lets one worker at a time run one job for one community.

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
    """A count of the requests recently sent to an outside service, such as eBay, to stay within its quota.

    See `communities.pull.budget`.
    """

    service = models.CharField(primary_key=True, max_length=64)
    """A hash of what identifies the quota at the service, such as the service's URL and the API key."""
    spent = models.JSONField(default=dict)
    """The number of requests sent, keyed by the hour since 1970 and then by purpose."""
    reported_limit = models.BigIntegerField(null=True)
    paused_until = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"budget {self.service[:8]}"
