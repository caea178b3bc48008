"""A look-up by someone who is signed in or has an API key: it is limited, and the ratee can see it."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from threading import Lock
from typing import Any

from cachetools import TTLCache
from django.conf import settings
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from aggregation.reputation.limits import spend
from aggregation.reputation.query import Query
from aggregation.reputation.resolve import resolve
from aggregation.reputation.resolved import ResolvedQuery, Viewer

LOOK_UPS_KEPT = timedelta(days=365)
ONE_VISIT_SECONDS = 600

_recorded: TTLCache[tuple[int, int], bool] = TTLCache(100_000, ONE_VISIT_SECONDS)
_lock = Lock()

# Selecting from the ratees skips one who has been erased since they were found.
_RECORD = """
    INSERT INTO aggregation_lookuplog (ratee_id, agent_id, at)
    SELECT id, %s, %s FROM communities_ratee WHERE id IN ({}) AND (user_id IS NULL OR user_id <> %s)
"""


def look_up(user: Any, queries: Sequence[Query], *, prefix: str = "") -> list[ResolvedQuery | None]:
    """Every query counts against the limit, also one that finds nobody."""
    spend(user.pk, "look-up", len(queries), settings.ORAS_LOOK_UPS_PER_MINUTE)
    resolved_queries = resolve(queries, Viewer(user_id=user.pk), prefix=prefix)
    _record(user.pk, {resolved.ratee_id for resolved in resolved_queries if resolved})
    return resolved_queries


def _record(agent_id: int, ratee_ids: set[int]) -> None:
    """Moving a slider is not a new look-up, so repeats within one visit are left out."""
    with _lock:
        new = [ratee_id for ratee_id in ratee_ids if (agent_id, ratee_id) not in _recorded]
    if not new:
        return
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with suppress(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_RECORD.format(", ".join(["%s"] * len(new))), [agent_id, now, *new, agent_id])
    with _lock:
        _recorded.update({(agent_id, ratee_id): True for ratee_id in new})
