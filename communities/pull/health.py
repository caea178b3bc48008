"""How a community is doing, for those who look after it."""

from collections import Counter
from typing import Any

from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.jobs.enqueue import nudge
from communities.lookup_tables.matching import Lookup
from communities.models import Community, CommunityState, Feedback, LookupTable
from communities.tasks import pull

MAX_OFFERED = 50


def health(state: CommunityState) -> tuple[str, Any]:
    """A code, and the same in words."""
    if not state.community.adapter:
        return "files", _("Takes files only")
    if state.failures:
        return "failing", _("Failing")
    if state.synced_at is None:
        return "waiting", _("Not pulled yet")
    return ("overdue", _("Overdue")) if state.stale else ("healthy", _("Healthy"))


def request_pull(community: Community, *, full: bool = False) -> None:
    due = ["due_at", "full_read_due_at"] if full else ["due_at"]
    CommunityState.objects.filter(pk=community.pk).update(**dict.fromkeys(due, timezone.now()))
    nudge(pull, community.pk)


def unmapped_values(table: LookupTable) -> list[tuple[str, int]]:
    """The stored values that `table` has no outcome for, most frequent first."""
    feedback = Feedback.objects.filter(community=table.community_id)
    counts = Counter[str]()
    if table.kind == LookupTable.Kind.OVERALL:
        counts.update(dict(feedback.values_list("value").annotate(n=Count("pk"))))
    if table.kind == LookupTable.Kind.DETAILED or table.community.tables.count() == 1:
        for dimensions, n in (
            feedback.filter(dimensions__isnull=False).values_list("dimensions").annotate(n=Count("pk"))
        ):
            for value in dimensions.values():
                counts[value] += n
    lookup = Lookup(table.outcomes.all())
    return [(value, n) for value, n in counts.most_common() if lookup.index(value) is None][:MAX_OFFERED]
