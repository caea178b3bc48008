"""The journal: a record of what each import did, kept for 30 days so that the import can be undone.

It has three parts. A rating that an import adds or changes names that import in `imported_by`, so new ratings
need no extra rows. An `EarlierVersion` holds a rating as it was before an import changed or removed it.
`UnchangedRows` lists the ratings that an import found already stored by an earlier import, so that they stay
if the earlier one is undone.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from django.db import connection
from django.db.models import Q, Value
from django.utils import timezone

from communities.feedback.batch import read_rows
from communities.imports.earlier_imports import EarlierImports
from communities.imports.plan import Action, IncomingRetraction, Keep
from communities.imports.undo_plan import Heir, History, Successor
from communities.models import EarlierVersion, Feedback, Hold, Import, UnchangedRows
from communities.models.imports import IN_FORCE, UNDO_PERIOD

COLUMNS = [field.attname for field in Feedback._meta.concrete_fields if not field.primary_key]


def keep_versions(by: Import, changed: Collection[int], gone: Collection[int]) -> None:
    """Save copies of the ratings that the import `by` is about to change or remove, so that it can be undone.

    `changed` and `gone` hold their primary keys. Ratings that this same import wrote need no copy.
    """
    for removed, pks in (False, changed), (True, gone):
        if not pks:
            continue
        stored = Feedback.objects.filter(pk__among=pks).exclude(imported_by=by.pk)
        select, arguments = stored.values_list(
            *COLUMNS, "pk", Value(by.pk), Value(removed)
        ).query.sql_with_params()
        into = ", ".join([*COLUMNS, "feedback_id", "replaced_by_id", "removed"])
        with connection.cursor() as cursor:
            cursor.execute(f"INSERT INTO {EarlierVersion._meta.db_table} ({into}) {select}", arguments)
    changed_before = EarlierVersion.objects.filter(feedback_id__among=gone)
    changed_before.filter(replaced_by=by.pk).update(removed=True)


def found_unchanged(earlier: EarlierImports, actions: Sequence[Action]) -> list[tuple[int, int]]:
    """List the ratings that this batch leaves alone because another import already stored or removed them.

    Each is given as (primary key, row number in this file). Imports of the same file with the same options do
    not count as other imports, so that undoing the first of them removes all its ratings.
    """
    same = {earlier.current.pk, *earlier.repeated}
    pairs = [
        (rating.pk, action.row.number)
        for action in actions
        if isinstance(action, Keep) and (rating := action.rating) and rating.pk and rating.import_id
        if rating.import_id not in same
    ]
    retracted = {action.row.id for action in actions if isinstance(action.row, IncomingRetraction)}
    gone = EarlierVersion.objects.filter(
        community=earlier.current.community, external_id__among=retracted, removed=True
    ).exclude(replaced_by__in=same)
    return pairs + [(pk, 0) for pk in gone.values_list("feedback_id", flat=True)]


def keep_unchanged(by: Import, pairs: Sequence[tuple[int, int]]) -> None:
    if pairs:
        UnchangedRows.objects.create(found_by_id=by.pk, pairs=np.array(pairs, "<i8").tobytes())


def mentioned(by: Import) -> np.ndarray:
    """Return the primary keys of all ratings that the import stored, changed, removed or found unchanged.

    Those that it stored come first.
    """
    sources = (
        by.community.feedback.filter(pulled=False, imported_by=by).values_list("pk", flat=True),
        EarlierVersion.objects.filter(community=by.community, imported_by=by).values_list(
            "feedback_id", flat=True
        ),
        by.earlier_versions.values_list("feedback_id", flat=True),
    )
    found = np.empty(0, np.int64)
    for pks in sources:
        found = np.concatenate([found, np.setdiff1d(np.fromiter(pks.iterator(20_000), np.int64), found)])
    return found


def histories(undone: Import, readings: Collection[int], pks: list[int]) -> list[History]:
    """Load each rating's versions before, during and after the import `undone`, which undoing it needs.

    `pks` are the ratings' primary keys. `readings` are the ids of the imports that are undone as one:
    `undone` itself, and perhaps other imports of the same file.
    """
    stored = {
        row.pk: row for row in read_rows(Feedback.objects.filter(pk__among=pks, imported_by__in=readings))
    }
    before: dict[int, EarlierVersion] = {}
    superseded: dict[int, EarlierVersion] = {}
    for version in EarlierVersion.objects.filter(feedback_id__among=pks):
        wrote, replaced = version.imported_by_id in readings, version.replaced_by_id in readings
        if wrote != replaced:
            (superseded if wrote else before)[version.feedback_id] = version
    successors = _added_again(undone, [each for each in before.values() if each.removed])
    successors |= {pk: Successor(version.replaced_by_id, pk) for pk, version in superseded.items()}
    heirs = _heirs(undone, readings, pks)
    return [
        History(pk, stored.get(pk), superseded.get(pk), before.get(pk), heirs.get(pk), successors.get(pk))
        for pk in pks
    ]


def follow_moves(undone: Import, moved: dict[int, int]) -> None:
    """Update the ratings' primary keys in other imports' `UnchangedRows`, after an undo has changed them.

    That happens when the undone import removed a rating and a later import added it again as a new row.
    `moved` maps each old primary key to the new one.
    """
    for unchanged, pairs in _unchanged_rows(undone) if moved else ():
        unchanged.pairs = np.array([(moved.get(pk, pk), row) for pk, row in pairs.tolist()], "<i8").tobytes()
        unchanged.save()


def drop_expired() -> None:
    """Delete the undo records of imports that are too old to undo.

    Also delete the ratings kept for undo whose closed account's member has withdrawn or refused consent.
    """
    expired = Import.objects.filter(at__lt=timezone.now() - UNDO_PERIOD).exclude(status=Import.Status.UNDOING)
    held = Hold.objects.filter(kind__in=[Hold.Kind.WITHDRAWN, Hold.Kind.REFUSED]).values("key")
    for rows in (
        EarlierVersion.objects.filter(replaced_by__in=expired),
        EarlierVersion.objects.filter(member_key__isnull=False, member_key__in=held),
        UnchangedRows.objects.filter(found_by__in=expired),
    ):
        if rows.exists():  # A deletion takes SQLite's write lock even if it finds nothing.
            rows.delete()


def _unchanged_rows(undone: Import) -> Iterator[tuple[UnchangedRows, np.ndarray]]:
    rows = UnchangedRows.objects.filter(
        found_by__community=undone.community_id, found_by__status__in=IN_FORCE
    )
    for pk in list(rows.order_by("found_by", "pk").values_list("pk", flat=True)):
        for each in rows.filter(pk=pk):
            yield each, np.frombuffer(each.pairs, "<i8").reshape(-1, 2)


def _heirs(undone: Import, readings: Collection[int], pks: list[int]) -> dict[int, Heir]:
    heirs, wanted = dict[int, Heir](), np.array(pks)
    for unchanged, pairs in _unchanged_rows(undone):
        if unchanged.found_by_id > undone.pk and unchanged.found_by_id not in readings:
            for pk, number in pairs[np.isin(pairs[:, 0], wanted)].tolist():
                heirs.setdefault(pk, Heir(unchanged.found_by_id, number))
    return heirs


def _added_again(undone: Import, removed: list[EarlierVersion]) -> dict[int, Successor]:
    """Find the ratings in `removed` that an import after `undone` added again as a new row.

    Maps each one's old primary key to the first such import and the new primary key.
    """
    later = Q(community=undone.community, imported_by__gt=undone.pk)
    later &= Q(external_id__among=[each.external_id for each in removed])
    fields = ("imported_by", "external_id", "account__key")
    written = [
        *Feedback.objects.filter(later).values_list(*fields, "account__key", "pk"),
        *EarlierVersion.objects.filter(later).values_list(*fields, "member_key", "feedback_id"),
    ]
    written.sort(key=lambda each: -each[0])
    first = {(id_, key or closed_key): Successor(by, pk) for by, id_, key, closed_key, pk in written}
    accounts = undone.community.accounts.filter(pk__among={each.account_id or 0 for each in removed})
    key_of = dict(accounts.values_list("pk", "key"))
    return {
        each.feedback_id: found
        for each in removed
        if (found := first.get((each.external_id, key_of.get(each.account_id or 0, each.member_key))))
    }
