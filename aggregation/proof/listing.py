"""Unlisting: hiding a ratee from look-ups, so that only the sites and requests that they approve see them.

If their accounts move to another ratee, that one is unlisted too.
"""

from collections.abc import Collection
from typing import Any

from aggregation.models import PublicProfile, Unlisted


def unlist(ratee_ids: Collection[int]) -> None:
    """Hide these ratees from look-ups, and unpublish their profiles, which anybody could open."""
    Unlisted.objects.bulk_create([Unlisted(ratee_id=pk) for pk in ratee_ids], ignore_conflicts=True)
    PublicProfile.objects.filter(ratee__in=ratee_ids).update(published_at=None)


def keep_unlisted(ratee_ids: Collection[tuple[int, int]], **kwargs: Any) -> None:
    """Unlist each ratee who has received accounts from an unlisted ratee, so that those stay hidden.

    `ratee_ids` has pairs of the old and the new owner's id.
    """
    unlisted = Unlisted.objects.filter(ratee__pk__among=[old for old, _new in ratee_ids])
    before = set(unlisted.values_list("pk", flat=True))
    unlist({new for old, new in ratee_ids if old in before})
