"""Reading accounts' feedback as arrays.

An account's arrays are stored ready-made, as its pack. If the pack is out of date, the Feedback rows are
read.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db import connection

from aggregation.columns.packed import DISPUTED, FIELDS, PackedColumns
from aggregation.models import Pack

WORTH_EXTENDING = 500
"""The fewest ratings that an outdated pack must have for new ratings to be appended to it.

A smaller pack is rebuilt from all of the account's rows.
"""

_VALUE = f"""CASE WHEN (account_id, external_id) IN (
        SELECT account_id, reference FROM aggregation_dispute WHERE decision = 'left_out'
    ) THEN '{DISPUTED}' ELSE value END"""
_SELECTED = ", ".join(_VALUE if name == "value" else name for name in FIELDS)


class AccountVersion(NamedTuple):
    """An account's id and change counters, which tell whether its stored arrays are out of date."""

    id: int
    key: int
    revision: int
    rewritten: int


class StoredPack(NamedTuple):
    revision: int
    columns: PackedColumns


def stored_packs(account_ids: Iterable[int]) -> dict[int, StoredPack]:
    rows = Pack.objects.filter(pk__in=account_ids).values_list("pk", "revision", "columns")
    return {pk: StoredPack(revision, PackedColumns.decode(blob)) for pk, revision, blob in rows}


def current_columns(
    accounts: Sequence[AccountVersion], packs: Mapping[int, StoredPack], *, streamed: bool = False
) -> dict[int, PackedColumns]:
    """Return each account's feedback as arrays that are at least as new as the account's given revision.

    `streamed` takes more round trips, but keeps PostgreSQL's driver from holding all rows at once.
    """
    found: dict[int, PackedColumns] = {}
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
            found[account.id] = PackedColumns.join([packed.head(kept), tail])

    missing = {account.id: account.key for account in accounts if account.id not in found}
    if missing:
        rows = _in_order(f"account_id IN ({', '.join(['%s'] * len(missing))})", [*missing], streamed)
        for pk, own in groupby(rows, key=itemgetter(0)):
            found[pk] = PackedColumns.of(missing.pop(pk), own)
    return found | {pk: PackedColumns.of(key, ()) for pk, key in missing.items()}


def tail_since(account: AccountVersion, last_id: int, revision: int) -> PackedColumns:
    """Read the end of an account's history, starting at the earliest-dated rating that is new.

    A rating is new if its id is above `last_id`. Known ratings from that date on are included, so that the
    result can replace the end of a sorted history. The result is empty if any of the account's ratings has
    been edited or deleted since `revision`.
    """
    # Adding 0 keeps the database from walking the index by time, which would visit every old row.
    where = """account_id = %s
        AND time >= (SELECT MIN(time + 0) FROM communities_feedback WHERE account_id = %s AND id > %s)
        AND (SELECT rewritten FROM communities_account WHERE id = %s) <= %s"""
    return PackedColumns.of(
        account.key, _in_order(where, [account.id, account.id, last_id, account.id, revision])
    )


def _in_order(where: str, arguments: list[int], streamed: bool = False) -> Iterator[Any]:
    """Yield Feedback rows by account, time and id. Ids compare bytewise, so that all databases agree."""
    bytewise = '"C"' if connection.vendor == "postgresql" else "BINARY"
    sql = f"""SELECT {_SELECTED} FROM communities_feedback WHERE held_at IS NULL AND {where}
        ORDER BY account_id, time, external_id COLLATE {bytewise}"""
    with connection.chunked_cursor() if streamed else connection.cursor() as cursor:
        cursor.execute(sql, arguments)
        while rows := cursor.fetchmany(5_000):
            yield from rows
