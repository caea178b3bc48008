"""Removing the last traces of what was erased.

Deleting the rows hides a ratee at once. But the credibility of ratings that they gave was derived from their
feedback, and SQLite leaves deleted bytes in its file and its log.
"""

from django.db import connection

from aggregation.models import PendingScrub
from aggregation.passes import finish_pass


def scrub_erased() -> None:
    pending = dict(PendingScrub.objects.values_list("pk", "community_id"))
    if not pending:
        return
    for community_id in set(pending.values()):
        finish_pass(community_id)
    if connection.vendor != "sqlite" or _scrub_sqlite():
        PendingScrub.objects.filter(pk__in=pending).delete()


def _scrub_sqlite() -> bool:
    """Rewrite the file and empty its log; `secure_delete` misses old copies. False if it must wait."""
    if connection.in_atomic_block:
        return False
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        blocked, *_ = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not blocked
