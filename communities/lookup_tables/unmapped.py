"""Finding the values of stored ratings that a community's lookup table cannot turn into a number."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from django.db.models import Count, QuerySet

from communities.feedback.records import MAX_TIME
from communities.lookup_tables.periods import periods
from communities.models import Feedback, LookupTable

MAX_OFFERED = 50


class Unmapped(NamedTuple):
    value: str
    ratings: int
    since: date | None
    """The start date of the lookup table's period in which these ratings fall."""


def unmapped_values(table: LookupTable) -> list[Unmapped]:
    """List the values of stored ratings that `table` cannot turn into a number, most frequent first."""
    found = []
    for period in periods(table.outcomes.all(), table.community.time_zone):
        feedback = table.community.feedback.filter(
            time__gte=max(period.start, 0), time__lt=min(period.end, MAX_TIME + 1)
        )
        since = period.rows[0].since if period.rows else None
        found += [
            Unmapped(value, n, since)
            for value, n in _counts(table, feedback).items()
            if not period.matcher.knows(value)
        ]
    return sorted(found, key=lambda each: -each.ratings)[:MAX_OFFERED]


def _counts(table: LookupTable, feedback: QuerySet[Feedback]) -> Counter[str]:
    counts = Counter[str]()
    if table.kind == LookupTable.Kind.OVERALL:
        counts.update(dict(feedback.values_list("value").annotate(n=Count("pk"))))
    if table.kind == LookupTable.Kind.DETAILED or table.community.tables.count() == 1:
        detailed = feedback.filter(dimensions__isnull=False)
        for dimensions, n in detailed.values_list("dimensions").annotate(n=Count("pk")):
            for value in dimensions.values():
                counts[value] += n
    return counts
