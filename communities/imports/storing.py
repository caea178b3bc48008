"""Storing a file's rows, a batch at a time, with what is needed to undo them."""

from collections.abc import Sequence

from django.db.models import Max
from django.utils.translation import gettext as _

from communities.feedback.batch import RatingBatch, RatingContent, RatingRow
from communities.feedback.duplicates import DuplicateFinder
from communities.feedback.ingest import Tally
from communities.feedback.records import SCOPE, Record, Retraction
from communities.files import BadRow, FileRow
from communities.imports.earlier_imports import EarlierImports
from communities.imports.matching import Arrival, RowMatcher
from communities.imports.report import ImportReport
from communities.imports.versions import keep_unchanged, keep_versions
from communities.models import Account, CommunityState, EarlierVersion


class RowStore:
    def __init__(self, earlier: EarlierImports, report: ImportReport) -> None:
        self._earlier, self._report, self._import = earlier, report, earlier.current
        self._matcher = RowMatcher(earlier, DuplicateFinder(self._import.community), report.rows)
        self._replaced = {each.pk for each in earlier.replaced} | earlier.beneath
        self._same_import = {self._import.pk, *earlier.repeated}
        self._revision, self._newest_account = -1, 0

    def notice_other_writers(self, state: CommunityState) -> None:
        """Call it before a batch opens accounts. An account that this import opened needs no matching."""
        if state.revision != self._revision:
            self._newest_account = Account.objects.aggregate(pk=Max("pk"))["pk"] or 0

    def store(self, batch: RatingBatch, rows: Sequence[FileRow], without_id: set[int], tally: Tally) -> None:
        """`without_id` has the numbers of the rows whose id is from `RowIds`."""
        self._batch, self._unchanged = batch, list[tuple[int, int]]()
        # A derived id has its ratee in it, so in an account that this import opened it is certainly free.
        old = {member for member, pk in batch.accounts.items() if pk <= self._newest_account}
        batch.load_ids(
            row.record.id or "" for row in rows if row.number not in without_id or row.record.ratee in old
        )
        self._matcher.start(batch, rows[0].number if rows else 0)
        records, steps = self._store_plain(rows, without_id)
        if steps:
            self._match(steps, tally)
        keep_versions(self._import, batch.edited, batch.removed)
        keep_unchanged(self._import, self._unchanged)
        tally.add_written(records, *batch.write())
        self._revision = batch.state.revision

    def _store_plain(
        self, rows: Sequence[FileRow], without_id: set[int]
    ) -> tuple[int, list[Arrival | FileRow]]:
        """The fast path, for rows that can match nothing or are stored just as they are.

        Returns the number of ratings among `rows`, and the rows that need matching.
        """
        batch, import_id, records, steps = self._batch, self._import.pk, 0, list[Arrival | FileRow]()
        by_id, waiting = batch.rows, set[str]()
        for row in rows:
            record, id_ = row.record, row.record.id or ""
            if not isinstance(record, Record):
                steps.append(row)
                waiting.add(id_)
            elif record.ratee in batch.accounts:
                content = batch.content(record)
                if not row.left_out:
                    records += 1
                    if id_ in waiting:
                        pass
                    elif (stored := by_id.get(id_)) is None:
                        if content[0] > self._newest_account:
                            by_id[id_] = RatingRow(id_, False, import_id, row.number, content)
                            continue
                    elif stored.content == content and not self._matcher.is_taken(stored):
                        self._matcher.take(stored)
                        self._leave(stored, row.number)
                        continue
                released = (str(row.released.id), row.released.time) if row.released else None
                has_id = row.number not in without_id
                steps.append(
                    Arrival(row.line, row.number, id_, has_id, content, bool(row.left_out), released)
                )
                waiting.add(id_)
        return records, steps

    def _match(self, steps: list[Arrival | FileRow], tally: Tally) -> None:
        matcher, self._matched_at = self._matcher, dict[RatingRow, int]()
        matcher.consider([each for each in steps if isinstance(each, Arrival)])
        self._load_retracted([each.record.id for each in steps if isinstance(each, FileRow)])
        unmatched: dict[str, list[Arrival]] = {}
        for step in steps:
            if isinstance(step, FileRow):
                self._retract(step, unmatched.get(str(step.record.id), []), tally)
            elif step.left_out:
                if (row := matcher.repeated(step) or matcher.by_id(step)) and not row.pulled:
                    self._batch.remove(row)
            elif not self._repeat(step):
                if row := matcher.by_id(step):
                    self._update_by_id(row, step)
                else:
                    unmatched.setdefault(step.id, []).append(step)
        arrivals = sorted(
            (each for group in unmatched.values() for each in group), key=lambda each: each.number
        )
        duplicates = matcher.by_content(arrivals)
        for index, row in duplicates.items():
            self._update_by_content(row, arrivals[index])
        arrivals = [each for index, each in enumerate(arrivals) if index not in duplicates]
        same_position = matcher.by_position(arrivals)
        swapped = matcher.by_swapped_date([each for each in arrivals if each not in same_position])
        for arrival in swapped:
            self._report.note("swapped", arrival.line)
        for arrival in arrivals:
            if not self._repeat(arrival):
                if row := same_position.get(arrival) or swapped.get(arrival):
                    self._update(row, arrival, arrival.content, arrival.number)
                else:
                    self._add(arrival)

    def _repeat(self, arrival: Arrival) -> bool:
        """A later row of the file replaces an earlier one that is the same rating."""
        if row := self._matcher.repeated(arrival):
            self._report.note(
                "repeated" if row.content == arrival.content else "edited", arrival.line, arrival.id
            )
            if (
                row.content != arrival.content
                and not row.pulled
                and self._matched_at.get(row, 0) < arrival.number
            ):
                self._batch.edit(row)
                row.content, row.import_id = arrival.content, self._import.pk
        return row is not None

    def _add(self, arrival: Arrival) -> None:
        id_ = self._id_for(arrival)
        holder = self._batch.rows.get(arrival.id)
        if arrival.has_id and holder and holder.import_id not in self._replaced:
            self._report.note("collided", arrival.line, arrival.id)
        self._batch.rows[id_] = RatingRow(id_, False, self._import.pk, arrival.number, arrival.content)

    def _update_by_id(self, row: RatingRow, arrival: Arrival) -> None:
        old, new = row.content, arrival.content
        if row.pulled and self._matcher.says_the_same(old, new):
            new = old  # A feed knows more about a rating than its export does.
        own = row.import_id in self._earlier.same_file and row.row_number is not None
        corrects = arrival.has_id and not own and old[1:3] != new[1:3]
        if corrects:
            self._report.note("corrected", arrival.line, arrival.id)
        self._update(row, arrival, new, None if corrects else arrival.number)

    def _update_by_content(self, row: RatingRow, arrival: Arrival) -> None:
        """A file fills in what another file lacked, and leaves a feed's rating as it is."""
        self._report.note("pulled" if row.pulled else "duplicate", arrival.line)
        old = row.content
        filled = (
            was if was not in (None, "") else now for was, now in zip(old, arrival.content, strict=True)
        )
        self._update(row, arrival, old if row.pulled else RatingContent._make(filled), arrival.number)

    def _update(self, row: RatingRow, arrival: Arrival, content: RatingContent, number: int | None) -> None:
        self._matcher.take(row)
        self._matched_at[row] = arrival.number
        # A rating gains the id that a file gives it. An id that was derived from it follows its content.
        derived = row.external_id.startswith("~")
        if arrival.has_id:
            rename = derived and not row.pulled
        else:
            rename = content != row.content and (derived or row.import_id in self._replaced)
        if rename or content != row.content:
            self._batch.edit(row, self._id_for(arrival) if rename and row.external_id != arrival.id else "")
            row.content, row.pulled, row.import_id, row.row_number = content, False, self._import.pk, number
        else:
            self._leave(row, arrival.number)

    def _leave(self, row: RatingRow, number: int) -> None:
        """Note that this import has the rating too, so that it stays if its own import is undone."""
        if row.pk and row.import_id and row.import_id not in self._same_import:
            self._unchanged.append((row.pk, number))

    def _id_for(self, arrival: Arrival) -> str:
        free = (id_ for id_ in arrival.ids() if id_ not in self._batch.rows)
        return next(free, None) or self._batch.free_id([*arrival.ids()][-1])

    def _load_retracted(self, ids: list[str | None]) -> None:
        """Find the ratings that share an id with another, and those that earlier imports have retracted."""
        batch, wanted = self._batch, set(ids)
        self._sharing: dict[str, list[str]] = {}
        scoped = (
            batch.stored.filter(pulled=False, external_id__contains=SCOPE) if ids else batch.stored.none()
        )
        for id_ in scoped.values_list("external_id", flat=True).iterator():
            if (own_id := id_.partition(SCOPE)[0]) in wanted:
                self._sharing.setdefault(own_id, []).append(id_)
        batch.load_ids(id_ for group in self._sharing.values() for id_ in group)
        gone = EarlierVersion.objects.filter(
            community=batch.community, external_id__among=wanted, removed=True
        )
        gone = gone.exclude(replaced_by__in=self._same_import)
        self._unchanged += [(pk, 0) for pk in gone.values_list("feedback_id", flat=True)]

    def _retract(self, step: FileRow, unmatched: list[Arrival], tally: Tally) -> None:
        """`unmatched` has this batch's earlier rows with the id that are not stored yet."""
        batch, retraction = self._batch, step.record
        assert isinstance(retraction, Retraction)

        def meant(content: RatingContent) -> bool:
            return not retraction.ratee or batch.accounts.get(retraction.ratee) == content.account_id

        unmatched[:] = [each for each in unmatched if not meant(each.content)]
        ids = [retraction.id, *self._sharing.get(retraction.id, ())]
        rows = [row for id_ in ids if (row := batch.rows.get(id_)) and meant(row.content)]
        if len(rows) == 1:
            batch.remove(rows[0])
        elif rows:
            tally.set_aside += 1
            cause = _("is the id of several ratings; name the ratee, or undo the import that added it")
            self._report.add_bad_row(BadRow(step.line, step.number, "", "id", cause, retraction.id, None))
            self._report.note("ambiguous", step.line, retraction.id)
