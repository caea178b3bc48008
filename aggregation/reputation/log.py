"""The log of who looked whom up, which each ratee can read."""

from datetime import timedelta
from threading import Lock

from cachetools import TTLCache
from django.db import connection
from django.utils import timezone

from communities.db.prepared import execute, marks

LOOK_UPS_KEPT = timedelta(days=365)
ONE_VISIT_SECONDS = 600

_recorded: TTLCache[tuple[int, int], bool] = TTLCache(100_000, ONE_VISIT_SECONDS)
_lock = Lock()

# Selecting from the ratees skips one who has been erased since they were found.
_RECORD = """
    INSERT INTO aggregation_lookuplog (ratee_id, agent_id, at)
    SELECT id, %s, %s FROM communities_ratee WHERE id IN ({}) AND (user_id IS NULL OR user_id <> %s)
"""
_KEEP_RATEES = "FOR KEY SHARE"
"""A PostgreSQL row lock that makes the insert wait while one of the ratees is being erased.

Without it, that erasure would make the insert fail for the whole batch.
"""


def log_look_ups(agent_id: int, ratee_ids: set[int]) -> None:
    """Record that the user `agent_id` has looked these ratees up.

    A process logs the same user and ratee at most once in ten minutes, since changing a setting on the result
    page is not a new look-up.
    """
    with _lock:
        new = [ratee_id for ratee_id in ratee_ids if (agent_id, ratee_id) not in _recorded]
    if not new:
        return
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    execute(
        _RECORD.format(marks(new)) + (_KEEP_RATEES if connection.vendor == "postgresql" else ""),
        [agent_id, now, *new, agent_id],
    )
    with _lock:
        _recorded.update({(agent_id, ratee_id): True for ratee_id in new})
