"""The models of a community's overview, the page that shows its managers a verdict on each member.

The verdicts are derived from that community's ratings alone.
"""

from datetime import datetime, timedelta

from django.db import models
from django.db.models import Q
from django.utils import timezone

from communities.models import Account, Community

REFRESH_EVERY = timedelta(days=1)


def next_refresh() -> datetime:
    return timezone.now() + REFRESH_EVERY


class Overview(models.Model):
    """The precomputed totals on a community's overview page, such as the number of members per verdict."""

    community = models.OneToOneField(Community, models.CASCADE, primary_key=True, related_name="overview")
    due_at = models.DateTimeField(default=next_refresh)
    refreshed_at = models.DateTimeField(null=True)
    version = models.CharField(max_length=100, blank=True)
    """The community's revisions and the date at the last refresh. If either changes, the totals are stale."""
    levels = models.JSONField(default=dict)
    """The number of members with each verdict."""
    needing_attention = models.BigIntegerField(default=0)
    unmapped = models.BigIntegerField(default=0)
    """The number of ratings whose values are not in the lookup table."""
    months = models.JSONField(default=list)
    """A list of [month, ratings, complaints], in order. Month 0 is January 1970."""
    consent = models.JSONField(default=dict)
    """The number of invitations with each status, and of members who have claimed their account."""
    mailed_at = models.DateTimeField(default=timezone.now)
    """When the weekly mail about members who need attention was last prepared for the managers."""

    def __str__(self) -> str:
        return f"overview of community {self.pk}"

    @property
    def members(self) -> int:
        return sum(self.levels.values())


class MemberVerdict(models.Model):
    """The verdict on one member that the community's managers see on their overview page.

    Only this account's ratings count. The row is rewritten whenever the overview is refreshed.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="verdict")
    community = models.ForeignKey(Community, models.CASCADE, related_name="+", db_index=False)
    level = models.CharField(max_length=10)
    chance = models.FloatField(null=True)
    flags = models.JSONField(default=list)
    reasons = models.JSONField(default=list)
    count = models.BigIntegerField()
    complaints = models.BigIntegerField()
    last_rated_on = models.DateField(null=True)
    concern = models.TextField(blank=True)
    """The reason why the member needs attention."""
    priority = models.FloatField(null=True)
    """A sort key for members who need attention, with the most urgent lowest. Null for all other members."""
    mailed = models.BooleanField(default=False)
    """Whether a weekly mail has named the member since they began to need attention."""

    class Meta:
        indexes = [
            models.Index(
                name="members_by_priority",
                fields=["community", "priority", "account"],
                condition=Q(priority__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"verdict on account {self.pk}"
