"""The first step of a pass: rebuilding the stored arrays (packs) of the accounts whose ratings changed.

The step also notes the date of the earliest changed rating, from which the next step recomputes.
"""

import numpy as np
from django.db.models import F, Q

from aggregation.columns.packed import PackedColumns
from aggregation.columns.store import AccountVersion, current_columns, stored_packs
from aggregation.models import CommunityPass, Pack
from communities.db import bulk
from communities.db.batches import batched
from communities.jobs.leases import ActiveLease
from communities.models import Account

ACCOUNTS_AT_ONCE = 500


def refresh_packs(lease: ActiveLease, last: CommunityPass, *, since: int) -> None:
    """Rebuild the stored arrays (packs) of the accounts that changed after the revision `since`.

    The date of the earliest changed rating is saved in `last.redo_from` together with each batch of packs, so
    a pass that is interrupted loses nothing.
    """
    touched = Account.objects.filter(community=lease.community_id, revision__gt=since)
    outdated = touched.filter(Q(pack=None) | Q(pack__revision__lt=F("revision"))).order_by("pk")
    for batch in batched(
        [AccountVersion(*row) for row in outdated.values_list(*AccountVersion._fields)], ACCOUNTS_AT_ONCE
    ):
        before = stored_packs([account.id for account in batch])
        now, packs = current_columns(batch, before, streamed=True), []
        for account in batch:
            new = now.pop(account.id)
            old = before[account.id].columns if account.id in before else new.head(0)
            last.ratings += len(new) - len(old)
            last.redo_from = min(last.redo_from, _first_change(old, new))
            last_time = float(new.rows["time"][-1]) if new else -1
            packs.append((account.id, lease.community_id, account.revision, last_time, new.encode()))
        with lease.writing():
            bulk.replace(Pack, ["account_id", "community_id", "revision", "last_time", "columns"], packs)
            last.save(update_fields=["ratings", "redo_from"])


def _first_change(old: PackedColumns, new: PackedColumns) -> float:
    """Return the time of the earliest rating in which two versions of a pack differ."""
    row = shared = min(len(old), len(new))
    if shared:
        was, now = (
            np.frombuffer(each.rows[:shared].data, np.uint8).reshape(shared, -1) for each in (old, new)
        )
        respelled = [code for code, (a, b) in enumerate(zip(old.words, new.words, strict=False)) if a != b]
        differs = (was != now).any(axis=1) | np.isin(old.rows["value"][:shared], respelled)
        row = int(differs.argmax()) if differs.any() else shared
    return min(
        (float(each.rows["time"][row]) for each in (old, new) if row < len(each)),
        default=CommunityPass.NOTHING,
    )
