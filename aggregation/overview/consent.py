"""Counting a community's invitations, and the members who have claimed their account."""

from django.db.models import Count

from aggregation.models import Overview
from aggregation.overview.members import listed_accounts
from communities.consent.invitations import count_invitations
from communities.models import Community


def recount_consent(community: Community) -> dict[str, int]:
    """Count the community's invitations and claimed accounts, and store the counts.

    A large community's overview shows the stored counts, since counting would make it slow.
    """
    counts = count_invitations(community)
    counts["sendable"] = counts["unsent"] - counts["queued"]
    counts |= listed_accounts(community.pk).aggregate(members=Count("pk"), claimed=Count("ratee__user"))
    stored = Overview.objects.filter(pk=community.pk)
    if stored.values_list("consent", flat=True).first() != counts:
        stored.update(consent=counts)
    return counts
