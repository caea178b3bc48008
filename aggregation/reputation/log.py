"""The log of who looked whom up, which each ratee can read."""

from contextlib import suppress
from datetime import timedelta
from threading import Lock

from cachetools import TTLCache
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

LOOK_UPS_KEPT = timedelta(days=365)
ONE_VISIT_SECONDS = 600

_recorded: TTLCache[tuple[int, int], bool] = TTLCache(100_000, ONE_VISIT_SECONDS)
_lock = Lock()

# Selecting from the ratees skips one who has been erased since they were found.
_RECORD = """
    INSERT INTO aggregation_lookuplog (ratee_id, agent_id, at)
    SELECT id, %s, %s FROM communities_ratee WHERE id IN ({}) AND (user_id IS NULL OR user_id <> %s)
"""


def log_look_ups(agent_id: int, ratee_ids: set[int]) -> None:
    """Log each ratee once in ten minutes for an agent, since moving a slider is not a new look-up."""
    with _lock:
        new = [ratee_id for ratee_id in ratee_ids if (agent_id, ratee_id) not in _recorded]
    if not new:
        return
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with suppress(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_RECORD.format(", ".join(["%s"] * len(new))), [agent_id, now, *new, agent_id])
    with _lock:
        _recorded.update({(agent_id, ratee_id): True for ratee_id in new})
