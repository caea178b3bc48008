"""Removing the last traces of what was erased.

Deleting the rows hides a ratee at once. But the credibility of ratings that they gave was derived from their
feedback, and SQLite leaves deleted bytes in its file and its log.
"""

from datetime import timedelta

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from aggregation.models import PendingScrub
from aggregation.passes import finish_pass, pass_if_behind

WAIT = timedelta(minutes=5)
"""How long a worker lets erasures gather, since a scrub costs the same for one as for many."""


def scrub_erased() -> None:
    """Scrub now, for someone who is waiting."""
    pending = dict(PendingScrub.objects.values_list("pk", "community_id"))
    for community_id in set(pending.values()):
        finish_pass(community_id)
    _finish(list(pending))


def request_scrub() -> None:
    """Make a scrub due for deleted rows that belong to no community, such as a user's."""
    PendingScrub.objects.create(community_id=0)


def due_scrubs() -> QuerySet[PendingScrub]:
    return PendingScrub.objects.filter(since__lte=timezone.now() - WAIT)


def scrub_if_due() -> None:
    """A worker's task. A pass that a further erasure interrupts is tried again after another wait."""
    if due_scrubs().update(since=timezone.now()):
        PendingScrub.objects.update(since=timezone.now())
        pending = dict(PendingScrub.objects.values_list("pk", "community_id"))
        passed = {each for each in set(pending.values()) if pass_if_behind(each, scrubbing=True)}
        _finish([pk for pk, community_id in pending.items() if community_id in passed])


def _finish(scrubs: list[int]) -> None:
    if scrubs and (connection.vendor != "sqlite" or _scrub_sqlite()):
        PendingScrub.objects.filter(pk__among=scrubs).delete()


def _scrub_sqlite() -> bool:
    """Rewrite the file and empty its log; `secure_delete` misses old copies. False if it must wait."""
    if connection.in_atomic_block:
        return False
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        blocked, *_ = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not blocked
