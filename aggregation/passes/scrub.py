"""The scrub: removing the last traces of erased data.

Deleting the rows hides a ratee at once. But the credibility of ratings that they gave was derived from their
feedback, and SQLite leaves deleted bytes in its file and its log.

A worker starts a scrub at most WAIT after an erasure, or after the end of the pass that was then running. No
later erasure stops it. So the traces are gone within WAIT and the time of two passes.
"""

import logging
import time
from datetime import timedelta

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from aggregation.models import CommunityPass, PendingScrub
from aggregation.passes import finish_pass, pass_if_behind
from communities.models import CommunityState

WAIT = timedelta(minutes=5)
"""How long a worker lets erasures gather, since a scrub costs the same for one as for many."""
CHECKPOINT_SECONDS = 60

logger = logging.getLogger(__name__)


def scrub_erased() -> None:
    """Remove the last traces of erased rows in this process, without waiting for a worker.

    Use it where the caller must not return before the erasure is complete.
    """
    pending = dict(PendingScrub.objects.values_list("pk", "community_id"))
    for community_id in set(pending.values()):
        finish_pass(community_id)
    _finish(list(pending))


def request_scrub() -> None:
    """Schedule the removal of deleted rows' last traces (a scrub), without naming a community.

    Use it after deleting rows that belong to no community, such as a user's.
    """
    PendingScrub.objects.create(community_id=0)


def due_scrubs() -> QuerySet[PendingScrub]:
    return PendingScrub.objects.filter(since__lte=timezone.now() - WAIT)


def scrub_if_due() -> None:
    """Remove the traces of all erasures so far, if the oldest has waited for WAIT. A worker calls this."""
    if due_scrubs().update(since=timezone.now()):
        PendingScrub.objects.update(since=timezone.now())
        pending = dict(PendingScrub.objects.values_list("pk", "community_id"))
        passed = set(filter(_pass_after_erasures, set(pending.values())))
        _finish([pk for pk, community_id in pending.items() if community_id in passed])


def _pass_after_erasures(community_id: int) -> bool:
    """Recompute a community's derived data after erasures, and return whether all of them are covered.

    A pass that another worker has finished meanwhile counts too.
    """
    erased_at = (
        CommunityState.objects.filter(pk=community_id).values_list("settings_revision", flat=True).first()
    )
    covered = CommunityPass.objects.filter(pk=community_id, settings_revision__gte=erased_at or 0)
    return pass_if_behind(community_id, scrubbing=True) or covered.exists()


def _finish(scrubs: list[int]) -> None:
    if scrubs and (connection.vendor != "sqlite" or _scrub_sqlite()):
        PendingScrub.objects.filter(pk__among=scrubs).delete()


def _scrub_sqlite() -> bool:
    """Rewrite the SQLite file and empty its write-ahead log, since `secure_delete` misses old copies.

    Return False if that is not possible now.
    """
    if connection.in_atomic_block:
        return False
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        # A writer that waited for the rewrite starts its own checkpoint, and SQLite then refuses at once.
        deadline = time.monotonic() + CHECKPOINT_SECONDS
        while cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
            if time.monotonic() > deadline:
                logger.warning("A long read keeps SQLite's log from being emptied, so the scrub is put off.")
                return False
            time.sleep(0.1)
    return True
