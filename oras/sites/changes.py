"""Finding the ratees whose result has changed enough for their sites to be told by webhook.

Every write to an account raises its revision (a change counter) in the same transaction. A periodic job
compares those revisions, so imports and syncs do no work for webhooks, and no change is lost if a process is
killed.
"""

import hashlib
import logging
import time
from collections import defaultdict
from datetime import timedelta
from threading import Lock
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from aggregation.columns.account_row import AccountRow
from aggregation.passes import behind
from aggregation.reputation.find import accounts_of_each
from communities.db.batches import batched
from communities.jobs.pulls import PULL
from communities.models import CommunityState, Import
from oras.models import Delivery, SiteGrant
from oras.sites.results import outline, result_for
from oras.sites.webhooks import queue_delivery

NOTICEABLE = 0.02
"""The smallest change of a score, since the site was last told of it, that triggers a webhook."""
LONGEST_WAIT = timedelta(minutes=30)
"""The longest that a webhook is put off while one of the ratee's communities is still changing."""
SETTLING_TICKS = 0.5
"""A community counts as idle once it has had no write for this many of the scheduler's ticks."""
SILENT_IMPORT_SECONDS = 60
"""An unfinished import whose community has had no write for this long is taken to have been killed."""

logger = logging.getLogger(__name__)
_checking = Lock()  # After a large import a check outlasts many ticks, and one thread is enough.


def announce_changes() -> None:
    """Queue a webhook to each site where a user's result has changed noticeably since the site last heard."""
    if not _checking.acquire(blocking=False):
        return
    try:
        grants = SiteGrant.objects.exclude(site__webhook_url="").order_by("pk")
        rows = grants.values_list(
            "pk", "fingerprint", "user__ratee", "user__is_active", "waiting_since", named=True
        )
        for batch in batched(list(rows), 500):
            _check_batch(batch)
    finally:
        _checking.release()


def _check_batch(grants: list[Any]) -> None:
    accounts = defaultdict[int, list[AccountRow]](list)
    for account in accounts_of_each({grant.user__ratee or 0 for grant in grants}, pending=False):
        accounts[account.ratee_id].append(account)
    busy, now = _busy_communities(), timezone.now()
    for grant in grants:
        own = accounts[grant.user__ratee]
        if (fingerprint := _fingerprint(own, grant.user__is_active)) == grant.fingerprint:
            continue
        waited = grant.waiting_since and now - grant.waiting_since > LONGEST_WAIT
        if waited or busy.isdisjoint(account.community_id for account in own):
            try:
                _compare(grant.pk, fingerprint)
            except Exception:  # The other grants are still announced, and this one is tried again next time.
                logger.exception("The result for grant %d could not be compared", grant.pk)
        elif not grant.waiting_since:
            SiteGrant.objects.filter(pk=grant.pk).update(waiting_since=now)


def _busy_communities() -> set[int]:
    """Return the ids of the communities whose ratings are being written or processed right now.

    Webhooks wait until a community is idle, so that a long import causes one webhook and not many.
    """
    # A revision is the time of its write, in microseconds.
    now, states = time.time() * 1e6, CommunityState.objects.values_list("pk", flat=True)
    importing = Import.objects.filter(status__in=[Import.Status.UNFINISHED, Import.Status.UNDOING])
    return {
        *states.filter(revision__gt=now - SETTLING_TICKS * settings.ORAS_TICK_SECONDS * 1e6),
        *states.filter(revision__gt=now - SILENT_IMPORT_SECONDS * 1e6, pk__in=importing.values("community")),
        *behind().values_list("pk", flat=True),
        *PULL.running().values_list("community", flat=True),
    }


def _fingerprint(accounts: list[AccountRow], is_active: bool) -> str:
    """A hash of what a ratee's result depends on. That includes the date, since verdicts change with age."""
    revisions = [(each.id, each.revision, each.standing, each.settings_revision) for each in accounts]
    facts = revisions, is_active, timezone.now().date()
    return hashlib.blake2b(repr(facts).encode(), digest_size=16).hexdigest()


def _compare(grant_id: int, fingerprint: str) -> None:
    grant = SiteGrant.objects.select_related("site__community", "user").filter(pk=grant_id).first()
    if grant is None:
        return
    now = outline(result_for(grant))
    changed = _differs(grant.announced or {}, now)
    values = {
        "fingerprint": fingerprint,
        "waiting_since": None,
        "announced": now if changed else grant.announced,
    }
    with transaction.atomic():
        # The update finds no row if another worker was first, or if access has ended meanwhile.
        if SiteGrant.objects.filter(pk=grant.pk, fingerprint=grant.fingerprint).update(**values) and changed:
            queue_delivery(grant.site, Delivery.Event.CHANGED, grant.site.sub(grant.user))


def _differs(before: dict[str, Any], now: dict[str, Any]) -> bool:
    if before.get("score") is None or now.get("score") is None:
        return before != now
    return abs(now["score"] - before["score"]) >= NOTICEABLE or before | {"score": 0} != now | {"score": 0}
