"""Rate limits for each user, which hold across processes.

A process reserves a block of requests in the database at a time, so most requests write nothing. The limit
is never exceeded, but a user may be refused early, by up to one block for each other process.
"""

import math
import time
from threading import Lock

from cachetools import LRUCache
from django.db import transaction
from django.utils.translation import gettext as _

from aggregation.models import Usage

WINDOW_SECONDS = 60
BLOCKS = 50

_allowances = LRUCache[tuple[int, str, int], int](10_000)
_lock = Lock()


class OverLimit(Exception):
    def __init__(self, limit: int) -> None:
        self.retry_after = math.ceil(WINDOW_SECONDS - time.time() % WINDOW_SECONDS)
        super().__init__(
            _("This would exceed the limit of %(limit)s requests a minute.") % {"limit": f"{limit:,}"}
        )


def spend(user_id: int, what: str, amount: int, limit: int) -> None:
    """Count `amount` requests against a user's `limit` per minute.

    If that would exceed the limit, raise OverLimit and count nothing. `what` names the counter, such as
    "look-up", and is never shown.
    """
    key = user_id, what, int(time.time() // WINDOW_SECONDS)
    with _lock:
        left = _allowances.pop(key, 0)
        if left >= amount:
            _allowances[key] = left - amount
            return
    try:
        left += _grant(*key, needed=amount - left, limit=limit) - amount
    finally:
        with _lock:
            _allowances[key] = _allowances.get(key, 0) + left


@transaction.atomic
def _grant(user_id: int, what: str, window: int, *, needed: int, limit: int) -> int:
    usage, _ = Usage.objects.select_for_update().get_or_create(user_id=user_id, what=what, window=window)
    if usage.granted + needed > limit:
        raise OverLimit(limit)
    granted = min(max(needed, limit // BLOCKS), limit - usage.granted)
    usage.granted += granted
    usage.save(update_fields=["granted"])
    return granted
