"""Importing a file of feedback, whose sender attests that every ratee in it consents."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from communities.consent.accounts import admit
from communities.db.batches import RECORDS_AT_ONCE
from communities.feedback.counters import count
from communities.feedback.ingest import Tally, ingest
from communities.feedback.records import Member, Record, Retraction, is_address
from communities.feedback.set_aside import Unusable
from communities.files import BadRow, FeedbackFile, FileRow, ReadOptions
from communities.imports.row_ids import RowIds
from communities.lookup_tables.matching import OutcomeMatcher
from communities.models import Community, CommunityState, LookupTable, Outcome
from communities.models.people import Basis

MAX_LISTED = 1_000
BY_LINE = "last import, line "
TEXT_AT_ONCE = 10_000_000
MAX_REMEMBERED = 250_000


@dataclass
class ImportReport:
    """`bad_rows` and `unmapped` list the first thousand; the tally counts all."""

    rows: int
    dry_run: bool
    notes: list[str]
    tally: Tally = field(default_factory=Tally)
    bad_rows: list[dict[str, Any]] = field(default_factory=list)
    unmapped: dict[str, int] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "tally"} | vars(self.tally)

    def lines(self) -> list[str]:
        """The report as sentences: the counts first, then the notes."""
        outcome = ngettext("%(rows)s row: %(tally)s.", "%(rows)s rows: %(tally)s.", self.rows)
        lines = [outcome % {"rows": f"{self.rows:,}", "tally": self.tally}]
        if self.dry_run:
            lines[0] += " " + _("This was a dry run: nothing was stored.")
        if self.unmapped:
            values = ", ".join(f"{value!r} ({n:,})" for value, n in list(self.unmapped.items())[:10])
            lines.append(
                _("Not in the lookup table, and left out of scores until they are mapped: %s.") % values
            )
        return [*lines, *self.notes]


def overall_matcher(community: Community) -> OutcomeMatcher:
    return OutcomeMatcher(
        Outcome.objects.filter(table__community=community, table__kind=LookupTable.Kind.OVERALL)
    )


def options_for(community: Community, options: ReadOptions) -> ReadOptions:
    return replace(options, time_zone=community.time_zone, scale_top=overall_matcher(community).top)


def import_file(
    community: Community,
    file: FeedbackFile,
    *,
    dry_run: bool = False,
    on_bad_row: Callable[[BadRow], None] = lambda row: None,
    on_progress: Callable[[int], object] = lambda rows: None,
) -> ImportReport:
    """Each batch commits by itself, so an import that was cut short is finished by running it again."""
    report, values, ids = ImportReport(file.total, dry_run, file.notes), Counter[str](), RowIds(community)
    if not dry_run:  # A line number means something only in the file that it came from.
        community.set_aside.filter(reference__startswith=BY_LINE).delete()
    admitted: set[str] = set()
    for rows in _batches(file):
        items: list[Record | Retraction | Unusable] = []
        for row in rows:
            if isinstance(row, FileRow):
                items.append(row.record)
            else:
                on_bad_row(row)
                if len(report.bad_rows) < MAX_LISTED:
                    report.bad_rows.append({"line": row.line, "column": row.column, "cause": row.cause})
                items.append(
                    Unusable(row.id or f"{BY_LINE}{row.line}", f"{row.field}: {row.cause}", row.ratee)
                )
        records = [item for item in items if isinstance(item, Record)]
        ids.fill_in(records)
        values.update(record.value for record in records)
        ratees = {item.ratee for item in items if not isinstance(item, Retraction) and item.ratee}
        with transaction.atomic():
            new = ratees - admitted
            admit(community, [Member(id_, True, id_ if is_address(id_) else "") for id_ in new], Basis.FILE)
            report.tally.add(ingest(community, items, pulled=False))
            transaction.set_rollback(dry_run)
        if not dry_run and len(admitted) < MAX_REMEMBERED:
            admitted |= new
        on_progress(rows[-1].number)
    if not dry_run:
        count(community.slug, report.tally)
    if not dry_run and not community.adapter:
        CommunityState.objects.filter(pk=community.pk).update(synced_at=timezone.now())
    matcher = overall_matcher(community)
    unmapped = Counter({value: n for value, n in values.items() if matcher.index(value) is None})
    report.unmapped = dict(unmapped.most_common(MAX_LISTED))
    return report


def _batches(file: FeedbackFile) -> Iterator[list[FileRow | BadRow]]:
    """The file's rows in batches, which are shorter where rows have much text, to bound the memory."""
    batch, text = list[FileRow | BadRow](), 0
    for row in file:
        batch.append(row)
        if isinstance(row, FileRow) and isinstance(row.record, Record):
            text += len(row.record.comment) + 100 * len(row.record.dimensions or ())
        if len(batch) == RECORDS_AT_ONCE or text > TEXT_AT_ONCE:
            yield batch
            batch, text = [], 0
    if batch:
        yield batch
