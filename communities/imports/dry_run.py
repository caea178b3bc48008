"""Dry runs, which plan every batch of an import and report the result without storing anything."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

import numpy as np
from django.db.models.functions import Coalesce

from communities.db.batches import batched
from communities.feedback.batch import RatingBatch, RatingRow
from communities.feedback.records import SCOPE
from communities.files import FeedbackFile, FileRow
from communities.imports import journal
from communities.imports.earlier_imports import EarlierImports
from communities.imports.plan import Action, KeySet
from communities.imports.undo_plan import Step, step_for
from communities.imports.writer import stage
from communities.models import Account, EarlierVersion, Import

_ABOVE_ALL_KEYS = 2**60


class DryRun:
    """Simulates the writes of an import, so that a dry run can report its result without storing anything.

    Each batch is rolled back by itself, so no lock is kept for long. Later batches must still see what
    earlier ones wrote, so that is remembered in memory. A row can match a rating from an earlier batch only
    by id, so only ratings whose id occurs more than once in the file are remembered.
    """

    def __init__(self, file: FeedbackFile, earlier: EarlierImports) -> None:
        self._earlier = earlier
        self._recurring = _recurring_ids(file) if "id" in file.mapping else set()
        self._keys = count(_ABOVE_ALL_KEYS)
        self._opened: dict[str, int] = {}
        self._written: dict[int, RatingRow] = {}
        self._removed: dict[int, RatingRow] = {}
        self._taken_over = KeySet()
        """The ratings that this import would have written, removed or found unchanged."""

    def prepare(self, batch: RatingBatch, newest_account: int) -> None:
        """Load into `batch` the accounts and ratings that earlier batches would have stored."""
        for member, pk in batch.accounts.items():
            if pk > newest_account:  # It is opened anew in each batch, under an id that may differ.
                batch.accounts[member] = self._opened.setdefault(member, next(self._keys))
        batch.accounts = self._opened | batch.accounts  # A retraction or a spam row opens no account.
        batch.assume(self._written.values(), gone=self._removed)

    def write(self, batch: RatingBatch, actions: Sequence[Action]) -> tuple[int, int, int]:
        stage(batch, actions)
        for row in *batch.added, *batch.edited.values():
            if row.pk in self._written or hash(row.external_id.partition(SCOPE)[0]) in self._recurring:
                pk = row.pk or next(self._keys)
                self._written[pk] = row._replace(pk=pk)
        for pk in batch.removed:
            self._written.pop(pk, None)
        self._removed |= batch.removed
        unchanged = (pk for pk, _number in journal.found_unchanged(self._earlier, actions))
        self._taken_over.update([*batch.edited, *batch.removed, *unchanged, *self._added_again(batch)])
        return batch.counts()

    def _added_again(self, batch: RatingBatch) -> list[int]:
        """Return the primary keys of removed ratings that this batch would add again, by id and ratee.

        Only ratings removed by an earlier import of this file, which this import replaces, are considered.
        """
        if not self._earlier.replaced:
            return []
        members = {pk: member for member, pk in batch.accounts.items()}
        key_of = batch.community.hasher()
        written = *batch.added, *batch.edited.values()
        added = {(row.external_id, key_of(members[row.content.account_id])) for row in written}
        removed = EarlierVersion.objects.filter(
            replaced_by__in=self._earlier.readings,
            removed=True,
            external_id__among=[id_ for id_, _key in added],
        ).values_list("feedback_id", "external_id", Coalesce("account__key", "member_key"))
        return [pk for pk, id_, key in removed if (id_, key) in added]

    def losses(self) -> tuple[Counter[str], int]:
        """Predict what replacing the earlier imports of this file would do to ratings that only they touched.

        Returns how many ratings each member would lose, and how many ratings would go back to an earlier
        version.
        """
        if not self._earlier.replaced:
            return Counter(), 0
        replaced = list(Import.objects.filter(pk__in=self._earlier.readings))
        lost, restored = Counter[int](), 0
        mentioned = np.unique(np.concatenate([journal.mentioned(each) for each in replaced]))
        for pks in batched((pk for pk in map(int, mentioned) if pk not in self._taken_over), 10_000):
            for history in journal.histories(replaced[0], self._earlier.readings, pks):
                step = step_for(history, replaced=True)
                restored += step in (Step.REVERT, Step.RESTORE)
                if step is Step.ERASE and history.stored:
                    lost[history.stored.content.account_id] += 1
        members = Account.objects.filter(pk__among=lost).values_list("pk", "member_id")
        return Counter({member: lost[pk] for pk, member in members}), restored


def _recurring_ids(file: FeedbackFile) -> set[int]:
    """Return the hashes of the rating ids that occur in more than one row of the file.

    Ids are compared as hashes to save memory: a million take 8 MB.
    """
    ids = (row.record.id for row in file.every_row() if isinstance(row, FileRow) and row.record.id)
    hashes, uses = np.unique(np.fromiter(map(hash, ids), np.int64), return_counts=True)
    return set(hashes[uses > 1].tolist())
