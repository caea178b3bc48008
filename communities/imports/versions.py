"""Writing, and expiring, what an undo needs. The ratings that an import adds need only their own column."""

from collections.abc import Sequence

import numpy as np
from django.db import connection
from django.db.models import Value
from django.utils import timezone

from communities.feedback.batch import RatingRow
from communities.models import EarlierVersion, Feedback, Hold, Import, UnchangedRows
from communities.models.imports import UNDO_PERIOD

COLUMNS = [field.attname for field in Feedback._meta.concrete_fields if not field.primary_key]


def keep_versions(by: Import, changed: list[RatingRow], gone: list[RatingRow]) -> None:
    """Copy the stored rows that a batch is about to change or remove, unless `by` itself wrote them."""
    for removed, rows in (False, changed), (True, gone):
        if not rows:
            continue
        stored = Feedback.objects.filter(pk__among=[row.pk for row in rows]).exclude(imported_by=by.pk)
        select, arguments = stored.values_list(
            *COLUMNS, "pk", Value(by.pk), Value(removed)
        ).query.sql_with_params()
        into = ", ".join([*COLUMNS, "feedback_id", "replaced_by_id", "removed"])
        with connection.cursor() as cursor:
            cursor.execute(f"INSERT INTO {EarlierVersion._meta.db_table} ({into}) {select}", arguments)
    changed_before = EarlierVersion.objects.filter(feedback_id__among=[row.pk for row in gone])
    changed_before.filter(replaced_by=by.pk).update(removed=True)


def keep_unchanged(by: Import, pairs: Sequence[tuple[int, int]]) -> None:
    if pairs:
        UnchangedRows.objects.create(found_by_id=by.pk, pairs=np.array(pairs, "<i8").tobytes())


def drop_expired() -> None:
    """Also the ratings of a closed account whose member has since withdrawn or refused."""
    expired = Import.objects.filter(at__lt=timezone.now() - UNDO_PERIOD).exclude(status=Import.Status.UNDOING)
    held = Hold.objects.filter(kind__in=[Hold.Kind.WITHDRAWN, Hold.Kind.REFUSED]).values("key")
    for rows in (
        EarlierVersion.objects.filter(replaced_by__in=expired),
        EarlierVersion.objects.filter(member_key__isnull=False, member_key__in=held),
        UnchangedRows.objects.filter(found_by__in=expired),
    ):
        if rows.exists():  # A deletion takes SQLite's write lock even if it finds nothing.
            rows.delete()
