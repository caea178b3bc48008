"""What an import did, as JSON and as sentences."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from communities.feedback.ingest import Tally
from communities.files import BadRow

MAX_LISTED = 1_000

_MATCH_NOTES = {
    "collided": gettext_noop(
        "Rows whose id a different rating already has: %(rows)s, first %(id)s on line %(line)s. "
        "All are kept. If that column is not the rating's id, import again with --columns id=-."
    ),
    "corrected": gettext_noop(
        "Rows that give a stored rating with their id another value or time: %(rows)s, first %(id)s on line "
        "%(line)s. If they are different ratings, import again with --columns id=-."
    ),
    "edited": gettext_noop(
        "Rows that replace an earlier row with the same id, ratee and rater: %(rows)s, first %(id)s on line "
        "%(line)s. To keep both, import again with --columns id=-."
    ),
    "repeated": gettext_noop(
        "Rows that repeat an earlier row and its id, and count once: %(rows)s, first %(id)s on line "
        "%(line)s. To keep both, import again with --columns id=-."
    ),
    "duplicate": gettext_noop(
        "Rows that another file has brought, with the same ratee, time and rating: %(rows)s, first on line "
        "%(line)s. They count once."
    ),
    "swapped": gettext_noop(
        "Rows that were stored with day and month exchanged, and are corrected: %(rows)s, first on line "
        "%(line)s."
    ),
    "pulled": gettext_noop(
        "Rows that the community's feed has brought: %(rows)s, first on line %(line)s. They count once."
    ),
    "ambiguous": gettext_noop(
        "Retractions of an id that several ratings have: %(rows)s, first %(id)s on line %(line)s. "
        "They remove nothing. Name the ratee with --ratee or a column, or undo the import that added it."
    ),
}


@dataclass
class ImportReport:
    """`bad_rows` and `unmapped` list the first thousand; the tally counts all."""

    rows: int
    dry_run: bool
    columns: dict[str, str]
    import_id: int | None = None
    kind: str = "new"
    """See `EarlierImports.relation`."""
    replaces: list[int] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    left_out: dict[str, int] = field(default_factory=dict)
    bad_rows: list[dict[str, Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """One message for each cause of bad rows."""
    unmapped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    _matches: dict[str, list[Any]] = field(default_factory=dict)
    columns_note: str = ""
    kind_note: str = ""

    def add_bad_row(self, row: BadRow) -> None:
        if len(self.bad_rows) < MAX_LISTED:
            self.bad_rows.append({"line": row.line, "column": row.column, "cause": row.cause})

    def note(self, kind: str, line: int, id_: str = "") -> None:
        """Count a row for one of `_MATCH_NOTES`."""
        self._matches.setdefault(kind, [0, line, id_])[0] += 1

    def match_notes(self) -> list[str]:
        return [
            _(_MATCH_NOTES[kind]) % {"rows": f"{rows:,}", "line": line, "id": repr(id_)}
            for kind, (rows, line, id_) in self._matches.items()
        ]

    def as_json(self) -> dict[str, Any]:
        shown = "rows dry_run kind replaces columns left_out bad_rows problems unmapped notes"
        return (
            {"import": self.import_id} | vars(self.tally) | {name: vars(self)[name] for name in shown.split()}
        )

    def lines(self) -> list[str]:
        """The report as sentences: the counts first, then the notes. `problems` are not among them."""
        counts = [str(self.tally)]
        if self.left_out:
            counts.append(_("%s left out") % f"{sum(self.left_out.values()):,}")
        outcome = ngettext("%(rows)s row: %(tally)s.", "%(rows)s rows: %(tally)s.", self.rows)
        lines = [outcome % {"rows": f"{self.rows:,}", "tally": ", ".join(counts)}]
        if self.dry_run:
            lines[0] += " " + _("This was a dry run: nothing was stored.")
            lines.append(self.kind_note)
        else:
            lines.append(_("This is import %s.") % self.import_id + " " + self.kind_note)
        lines.append(self.columns_note)
        if self.unmapped:
            values = ", ".join(f"{value!r} ({n:,})" for value, n in list(self.unmapped.items())[:10])
            lines.append(
                _("Not in the lookup table, and left out of scores until they are mapped: %s.") % values
            )
        return [*lines, *self.notes]
