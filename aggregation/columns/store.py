"""Reading accounts' columns: from their packs where those are current, and from the rows where not."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from django.db import connection
from django.db.models import F, Min, QuerySet, Subquery
from django.db.models.functions import Collate

from aggregation.columns.packed import FIELDS, Columns
from aggregation.models import Pack
from communities.models import Feedback

WORTH_EXTENDING = 500
"""A shorter history is read again whole, in one query with the other accounts."""


class Version(NamedTuple):
    """An account, as it was read before its columns are asked for."""

    id: int
    key: int
    revision: int
    rewritten: int


def current_columns(accounts: Sequence[Version]) -> dict[int, Columns]:
    """Each account's feedback at its revision or a later one, never an earlier one."""
    packs = {
        pk: (revision, blob)
        for pk, revision, blob in Pack.objects.filter(pk__in=[a.id for a in accounts]).values_list(
            "pk", "revision", "columns"
        )
    }
    found: dict[int, Columns] = {}
    for account in accounts:
        if account.id not in packs:
            continue
        revision, blob = packs[account.id]
        if revision >= account.revision:
            found[account.id] = Columns.decode(blob)
        elif revision >= account.rewritten and (grown := _extended(account, Columns.decode(blob), revision)):
            found[account.id] = grown

    missing = {account.id: account.key for account in accounts if account.id not in found}
    for pk, rows in groupby(_in_order(Feedback.objects.filter(account__in=missing)), key=lambda row: row[0]):
        found[pk] = Columns.of(missing.pop(pk), (row[1:] for row in rows))
    return found | {pk: Columns.of(key, ()) for pk, key in missing.items()}


def _extended(account: Version, packed: Columns, revision: int) -> Columns | None:
    """A pack that has only been added to: read it again from the time of the earliest new rating on."""
    if len(packed) < WORTH_EXTENDING:
        return None
    rows = Feedback.objects.filter(account=account.id)
    # Adding 0 keeps the database from walking the index by time, which would visit every old row.
    new = (
        rows.filter(id__gt=int(packed.rows["id"].max())).values("account").annotate(first=Min(F("time") + 0))
    )
    # One statement also checks that nothing was rewritten since the account was read.
    tail_rows = rows.filter(time__gte=Subquery(new.values("first")), account__rewritten__lte=revision)
    tail = Columns.of(account.key, (row[1:] for row in _in_order(tail_rows)))
    if not tail:
        return None
    return Columns.join([packed.head(int(np.searchsorted(packed.rows["time"], tail.rows["time"][0]))), tail])


def _in_order(rows: QuerySet[Feedback]) -> Iterator[Any]:
    """By time, then id. Ids compare bytewise, so that every database gives the same order."""
    by_id = Collate("external_id", "C" if connection.vendor == "postgresql" else "BINARY")
    return rows.order_by("account_id", "time", by_id).values_list("account_id", *FIELDS).iterator(5_000)
