"""Importing a file of feedback into a community.

The person importing it either states that its ratees consent, or has them invited to consent.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from communities import signals
from communities.consent.empty_accounts import close_empty_accounts
from communities.consent.invitations import expire_invitations
from communities.db.batches import RECORDS_AT_ONCE
from communities.feedback.batch import RatingBatch
from communities.feedback.counters import count
from communities.feedback.duplicates import overall_matcher
from communities.feedback.ingest import Checked, Tally, open_batch
from communities.feedback.records import Record, Retraction, member_id
from communities.feedback.set_aside import Unusable
from communities.files import BadRow, FeedbackFile, FileError, FileRow, ReadOptions, legacy
from communities.imports.accounts import AttestedAccounts
from communities.imports.candidates import load_candidates
from communities.imports.dry_run import DryRun
from communities.imports.earlier_imports import EarlierImports, describe_import
from communities.imports.invited_accounts import InvitedAccounts
from communities.imports.member_ids import MemberIds
from communities.imports.plan import (
    Action,
    Context,
    Incoming,
    IncomingRating,
    IncomingRetraction,
    KeySet,
    Reason,
    Remove,
)
from communities.imports.planner import plan
from communities.imports.report import MAX_LISTED, ImportReport
from communities.imports.row_ids import RowIds
from communities.imports.undo import finish_undo
from communities.imports.writer import write
from communities.lookup_tables.periods import periods
from communities.models import Account, Community, CommunityState, Import
from communities.models.imports import IN_FORCE

BY_LINE = "last import, line "
TEXT_AT_ONCE = 10_000_000
CHECKING = 0.2
"""The share of the progress bar that goes to the first scan of the file, which only checks it."""


def options_for(community: Community, options: ReadOptions) -> ReadOptions:
    matcher = overall_matcher(community)
    return replace(options, time_zone=community.time_zone, scale_top=matcher.top, on_scale=matcher.knows)


def import_file(
    community: Community,
    path: Path,
    options: ReadOptions,
    *,
    name: str = "",
    user: Any = None,
    invite: bool = False,
    dry_run: bool = False,
    on_progress: Callable[[float], object] = lambda share: None,
) -> ImportReport:
    """Import a feedback file into a community, and return the report. Raise FileError if it is refused.

    Each batch commits by itself, so an import that was cut short is finished by running it again. With
    `invite`, a member who has no account gets one that stays hidden until they accept an invitation.
    """
    options = options_for(community, options)
    file = FeedbackFile(path, options, lambda share: on_progress(CHECKING * share))
    new = describe_import(community, path, file, options)
    new.file, new.user = (name or path.name).encode(errors="replace").decode()[:255], user
    new.invited = invite
    if not dry_run:
        expire_invitations(community)  # New ratings must not join an account that is due to be erased.
    run = _Run(new, file, dry_run)
    for rows in _batches(file.every_row()):
        run.store(rows)
        on_progress(CHECKING + (1 - CHECKING) * rows[-1].number / file.total)
    run.finish(member_id(options.ratee.strip()))
    return run.full_report()


class _Run:
    """The state of one running import, from saving its Import row to building its report."""

    def __init__(self, new: Import, file: FeedbackFile, dry_run: bool) -> None:
        self.community = community = new.community
        self.file, self.report = file, ImportReport(file.total, dry_run, file.mapping)
        with transaction.atomic():
            _lock_active(community)
            self.earlier = EarlierImports(new)
            self.current = self.earlier.current
            self.current.invited = new.invited
            if dry_run:
                self.current.pk = self.current.pk or 0
            else:
                self.current.save()
                self.report.import_id = self.current.pk
                # A line number means something only in the file that it came from.
                community.set_aside.filter(reference__startswith=BY_LINE).delete()
                action = f"Ran import {self.current.pk}"
                signals.audited.send(Import, actor=new.user, action=action, community=community.slug)
        has_legacy_rows = community.feedback.filter(legacy.STORED).exists()
        self.legacy = legacy.LegacyImport(file, RowIds(community).fill_in) if has_legacy_rows else None
        self.dry_run = DryRun(file, self.earlier) if dry_run else None
        self.members = MemberIds(community, file)
        accounts = InvitedAccounts if new.invited else AttestedAccounts
        self.accounts = accounts(self.current, file, self.earlier.readings)
        self.ids, self.matched = RowIds(community), KeySet()
        self.context = self.earlier.context(file, self.matched, has_legacy_rows=has_legacy_rows)
        self.revision = -1
        """The community's revision after this import's last batch."""
        outcomes = overall_matcher(community).outcomes
        self.periods = periods(outcomes, community.time_zone)  # type: ignore[arg-type]
        self.unmapped = Counter[str]()

    def store(self, batch: list[FileRow | BadRow]) -> None:
        """Import one batch of the file's rows, in one transaction. A dry run rolls that transaction back."""
        self.members.unify(batch)
        readable = [row for row in batch if isinstance(row, FileRow)]
        without_id = {row.number for row in readable if not row.record.id}
        # Rows that are left out get ids too, so that a filter does not change the ids of the others.
        self.ids.fill_in([row.record for row in readable if isinstance(row.record, Record)])
        readable += self.legacy.read(batch) if self.legacy else []
        # A row marked as spam, say, removes its stored rating. One that a filter leaves out does nothing.
        rows = [row for row in readable if row.left_out != "filtered"]
        items: list[Checked] = [row.record for row in rows if not row.left_out]
        self._count_unmapped([each for each in items if isinstance(each, Record)])
        for row in batch:
            if isinstance(row, BadRow):
                self.report.add_bad_row(row)
                items.append(
                    Unusable(row.id or f"{BY_LINE}{row.line}", f"{row.field}: {row.cause}", row.ratee)
                )
        tally = Tally()
        with transaction.atomic():
            context = self._context_for(self._lock(), batch[0].number)
            ratees = {each.ratee for each in items if each.ratee and type(each) is not Retraction}
            self.accounts.open(ratees, rows)
            left_out = {row.record.ratee for row in rows if row.left_out and row.record.ratee}
            ratings = open_batch(self.community, items, tally, self.current.pk, left_out)
            if self.dry_run:
                self.dry_run.prepare(ratings, context.newest_account)
            incoming = _incoming(rows, without_id, ratings)
            candidates = load_candidates(ratings, incoming, context, self.earlier, self.legacy)
            actions = plan(incoming, candidates, context)
            written = (
                self.dry_run.write(ratings, actions)
                if self.dry_run
                else write(ratings, actions, self.earlier)
            )
            self._record(actions, written, tally)
            self.revision = ratings.state.revision
            transaction.set_rollback(self.dry_run is not None)

    def finish(self, ratee: str) -> None:
        """Mark the import as done, and remove ratings that only a replaced import of this file had stored."""
        tally = self.report.tally
        if tally.set_aside and not (tally.added or tally.changed or tally.unchanged or tally.removed):
            self.earlier.replaced = []
        if self.dry_run:
            self.report.lost, restored = self.dry_run.losses()
            tally.add(Tally(changed=restored, removed=self.report.lost.total()))
            return
        community = self.community
        with transaction.atomic():
            self._lock()
            replaced = Import.objects.filter(pk__in=[each.pk for each in self.earlier.replaced])
            replaced.filter(status__in=IN_FORCE).update(
                status=Import.Status.UNDOING, replaced_by=self.current
            )
            if self.earlier.replaced:
                Import.objects.filter(pk__in=self.earlier.beneath).update(status=Import.Status.UNDOING)
                self.accounts.finish()
            account = community.accounts.filter(member_id=self.members.spelling(ratee)).first()
            Import.objects.filter(pk=self.current.pk).update(status=Import.Status.DONE, account=account)
        for each in community.imports.filter(status=Import.Status.UNDOING, replaced_by__isnull=False):
            undone = finish_undo(each)
            self._count(Tally(changed=undone["restored"], removed=undone["removed"]))
        close_empty_accounts(community)
        count(community.slug, tally)
        if not community.adapter:
            CommunityState.objects.filter(pk=community.pk).update(synced_at=timezone.now())

    def full_report(self) -> ImportReport:
        report, file = self.report, self.file
        report.unmapped = dict(self.unmapped.most_common(MAX_LISTED))
        report.kind, report.kind_note = self.earlier.relation()
        report.replaces = [each.pk for each in self.earlier.replaced]
        report.left_out, report.problems, report.columns_note = (
            dict(file.left_out),
            file.problems,
            file.mapping_note,
        )
        report.no_address = self.accounts.rows_without_address
        report.notes = [*report.plan_notes(), *file.notes, *self.members.notes(), *self.accounts.notes()]
        return report

    def _context_for(self, state: CommunityState, first_number: int) -> Context:
        """Return the import planner's `Context`, updated for the next batch. Call it before opening accounts.

        The planner skips the search for duplicates in accounts that this import opened. If anything else has
        written to the community since the last batch, that shortcut ends for all accounts that exist now.
        """
        self.context = replace(self.context, first_number=first_number)
        if state.revision != self.revision:
            self.context = replace(
                self.context, newest_account=Account.objects.aggregate(pk=Max("pk"))["pk"] or 0
            )
        return self.context

    def _record(self, actions: list[Action], written: tuple[int, int, int], tally: Tally) -> None:
        """Add a batch to the report's counts, and remember which stored ratings its rows matched."""
        self.matched.update(
            each.rating.pk
            for each in actions
            if each.rating and each.rating.pk and not isinstance(each, Remove)
        )
        reasons = self.report.add_actions(actions)
        tally.set_aside += reasons[Reason.AMBIGUOUS_RETRACTION]
        no_ratings = Reason.LEFT_OUT, Reason.RETRACTED, Reason.NOT_STORED, Reason.AMBIGUOUS_RETRACTION
        tally.add_written(len(actions) - sum(reasons[each] for each in no_ratings), *written)
        self._count(tally)

    def _count_unmapped(self, records: list[Record]) -> None:
        for start, end, _rows, matcher in self.periods:
            values = Counter([each.value for each in records if start <= each.time < end])
            self.unmapped.update({value: n for value, n in values.items() if not matcher.knows(value)})

    def _lock(self) -> CommunityState:
        state = _lock_active(self.community)
        if Import.objects.filter(pk=self.current.pk).exclude(status__in=IN_FORCE).exists():
            raise FileError(_("Import %s was undone or replaced while it ran.") % self.current.pk)
        return state

    def _count(self, tally: Tally) -> None:
        self.report.tally.add(tally)
        recorded = Import.objects.filter(pk=self.current.pk)
        for counts in recorded.values_list("counts", flat=True):
            tally.add(Tally(**counts))
            # A resumed import reads again the rows that it has stored, which are counted already.
            tally.unchanged = max(self.report.tally.unchanged - (tally.added - self.report.tally.added), 0)
            tally.set_aside, tally.no_consent = self.report.tally.set_aside, self.report.tally.no_consent
            recorded.update(counts=vars(tally))


def _incoming(rows: list[FileRow], without_id: set[int], batch: RatingBatch) -> list[Incoming]:
    """Convert a file's rows to the import planner's input, dropping ratings of members with no account."""
    accounts, content, key_of = batch.accounts, batch.content, batch.community.hasher()
    return [
        IncomingRating(
            row.line,
            row.number,
            record.id or "",
            row.number not in without_id,
            content(record),
            row.left_out,
            key_of(member_id(row.written_rater)) if row.written_rater else None,
        )
        if isinstance(record, Record)
        else IncomingRetraction(
            row.line, row.number, record.id, bool(record.ratee), accounts.get(record.ratee or "")
        )
        for row in rows
        if (record := row.record).ratee in accounts or isinstance(record, Retraction)
    ]


def _lock_active(community: Community) -> CommunityState:
    if (state := CommunityState.lock(community.pk)).suspended:
        raise FileError(_("%s is suspended. An admin has to resume it first.") % community.slug)
    return state


def _batches(rows: Iterable[FileRow | BadRow]) -> Iterator[list[FileRow | BadRow]]:
    """Yield the file's rows in batches. To limit memory use, a batch with much text ends early."""
    batch, text = list[FileRow | BadRow](), 0
    for row in rows:
        batch.append(row)
        if isinstance(row, FileRow) and isinstance(row.record, Record):
            text += len(row.record.comment) + 100 * len(row.record.dimensions or ())
        if len(batch) == RECORDS_AT_ONCE or text > TEXT_AT_ONCE:
            yield batch
            batch, text = [], 0
    if batch:
        yield batch
