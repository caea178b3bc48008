"""Reading accounts' columns: from their packs where those are current, and from the rows where not."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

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


class Packed(NamedTuple):
    revision: int
    columns: Columns


def stored_packs(account_ids: Iterable[int]) -> dict[int, Packed]:
    rows = Pack.objects.filter(pk__in=account_ids).values_list("pk", "revision", "columns")
    return {pk: Packed(revision, Columns.decode(blob)) for pk, revision, blob in rows}


def current_columns(accounts: Sequence[Version], packs: Mapping[int, Packed]) -> dict[int, Columns]:
    """Each account's feedback at its revision or a later one, never an earlier one."""
    found: dict[int, Columns] = {}
    for account in accounts:
        if account.id not in packs:
            continue
        revision, packed = packs[account.id]
        if revision >= account.revision:
            found[account.id] = packed
            continue
        extends = revision >= account.rewritten and len(packed) >= WORTH_EXTENDING
        if extends and (tail := tail_since(account, packed.last_id, revision)):
            kept = int(packed.rows["time"].searchsorted(tail.rows["time"][0]))
            found[account.id] = Columns.join([packed.head(kept), tail])

    missing = {account.id: account.key for account in accounts if account.id not in found}
    for pk, rows in groupby(_in_order(Feedback.objects.filter(account__in=missing)), key=lambda row: row[0]):
        found[pk] = Columns.of(missing.pop(pk), (row[1:] for row in rows))
    return found | {pk: Columns.of(key, ()) for pk, key in missing.items()}


def tail_since(account: Version, last_id: int, revision: int) -> Columns:
    """The account's feedback from the time of the earliest row that came after `last_id` on.

    It is empty if anything has been rewritten since `revision`, which the same statement checks.
    """
    rows = Feedback.objects.filter(account=account.id)
    # Adding 0 keeps the database from walking the index by time, which would visit every old row.
    new = rows.filter(id__gt=last_id).values("account").annotate(first=Min(F("time") + 0))
    tail = rows.filter(time__gte=Subquery(new.values("first")), account__rewritten__lte=revision)
    return Columns.of(account.key, (row[1:] for row in _in_order(tail)))


def _in_order(rows: QuerySet[Feedback]) -> Iterator[Any]:
    """By time, then id. Ids compare bytewise, so that every database gives the same order."""
    by_id = Collate("external_id", "C" if connection.vendor == "postgresql" else "BINARY")
    return rows.order_by("account_id", "time", by_id).values_list("account_id", *FIELDS).iterator(5_000)
