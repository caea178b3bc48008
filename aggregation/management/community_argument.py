"""Finding the community that a command's SLUG argument names."""

from django.core.management.base import CommandError

from communities.feedback.records import is_storable
from communities.models import Community


def community_named(slug: str) -> Community:
    if is_storable(slug) and (community := Community.objects.filter(slug=slug).first()):
        return community
    known = ", ".join(Community.objects.values_list("slug", flat=True)) or "none yet; use `community add`"
    raise CommandError(f"There is no community {slug!r}. Communities: {known}.")
