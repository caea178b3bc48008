"""Stored values that a lookup table has no outcome for."""

from collections import Counter

from django.db.models import Count

from communities.lookup_tables.matching import OutcomeMatcher
from communities.models import Feedback, LookupTable

MAX_OFFERED = 50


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
    matcher = OutcomeMatcher(table.outcomes.all())
    return [(value, n) for value, n in counts.most_common() if not matcher.knows(value)][:MAX_OFFERED]
