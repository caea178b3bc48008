"""Keeping the portal's requests to an outside service, such as eBay, within that service's daily quota.

One count, the budget, is shared by every community and process that uses the same quota.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.adapters.base import Adapter, Meter, Throttled
from communities.db import keys
from communities.models import Community
from communities.models.state import Budget

HOURS = 25
"""How many hourly request counts make up a day. 25 cover the service's day, whenever that begins."""

NEW, WANTED, ROUND, LINKING, ELSEWHERE = "new", "wanted", "round", "linking", "elsewhere"
"""The purposes under which requests are counted.

NEW is an account's first read. WANTED is a read of an account that was lately looked up or rated, and ROUND
of any other account. LINKING verifies who owns an account. ELSEWHERE is what the service has counted beyond
the portal's own requests.
"""

PACE = {WANTED: 0.40, ROUND: 0.55}
"""The share of the budget for each purpose, spread evenly over the day. The rest is kept for new accounts."""
LINKING_SHARE = 0.5
"""The largest share of the budget that users' attempts to link accounts can take."""


class BudgetMeter(Meter):
    def __init__(self, community: Community, adapter: Adapter, purpose: str = NEW) -> None:
        """Load the request count for the adapter's service, and have the adapter count its requests here."""
        self.purpose, self._community, self._quota = purpose, community, adapter.quota()
        service = f"{keys.hasher('', 'budget')(self._quota.counted_by):x}"
        self.row = Budget.objects.filter(pk=service).first() or Budget(service)
        adapter.meter = self

    @property
    def limit(self) -> int:
        known = [each for each in (self._community.requests_per_day, self.row.reported_limit) if each]
        return min(known, default=self._quota.per_day)

    def spent(self, purpose: str | None = None, hours: int = HOURS) -> int:
        since = _hour() - hours
        recent = (counts for hour, counts in self.row.spent.items() if int(hour) > since)
        return sum(counts.get(purpose, 0) if purpose else sum(counts.values()) for counts in recent)

    def allowance(self, purpose: str, *, paced: bool = True) -> int:
        """Return how many more requests the service's daily budget allows now for `purpose`.

        With `paced`, routine reads get only their share for the current hours, so that they spread over the
        day.
        """
        if self.row.paused_until > timezone.now():
            return 0
        left = self.limit * (sum(PACE.values()) if purpose in PACE else 1) - self.spent()
        if purpose == LINKING:
            left = min(left, self.limit * LINKING_SHARE - self.spent(LINKING))
        elif paced and purpose in PACE:
            hours = min(math.ceil(self._community.pull_minutes / 60), HOURS)
            left = min(left, self.limit * PACE[purpose] * hours / HOURS - self.spent(purpose, hours))
        return max(0, math.floor(left))

    def charge(self) -> None:
        """Count one request against the service's daily budget, or raise BudgetSpent if none is left.

        An account's read that has begun may exceed the hourly share of requests, but never the daily limit.
        """
        with self._locked():
            if not self.allowance(LINKING if self.purpose == LINKING else NEW):
                raise BudgetSpent(
                    _("The portal may send this service no more requests for now. Try again later."),
                    retry_after=3_600,
                )
            self._add(self.purpose, 1)

    def report(self, remaining: object, limit: object) -> None:
        """Update the budget from the quota that the service reports.

        If less remains than expected, the difference is counted as spent by others who share the quota.
        """
        remaining, limit = _count(remaining), _count(limit)
        if remaining is None:
            return
        with self._locked():
            self.row.reported_limit = limit or self.row.reported_limit
            for counts in self.row.spent.values():
                counts.pop(ELSEWHERE, None)
            self._add(ELSEWHERE, max(0, self.limit - self.spent() - remaining))

    def pause(self, seconds: float) -> None:
        with self._locked():
            self.row.paused_until = timezone.now() + timedelta(seconds=seconds)

    def _add(self, purpose: str, requests: int) -> None:
        counts = self.row.spent.setdefault(str(_hour()), {})
        counts[purpose] = counts.get(purpose, 0) + requests

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with transaction.atomic():
            self.row, _new = Budget.objects.select_for_update().get_or_create(pk=self.row.pk)
            since = _hour() - HOURS
            self.row.spent = {hour: counts for hour, counts in self.row.spent.items() if int(hour) > since}
            yield
            self.row.save()


class BudgetSpent(Throttled):
    """A request was not sent, because the portal's own budget for the service is used up."""


def _hour() -> int:
    return int(timezone.now().timestamp() // 3_600)


def _count(value: object) -> int | None:
    text = str(value)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 12 else None
