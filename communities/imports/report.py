"""What an import did, as JSON and as sentences."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from communities.feedback.ingest import Tally
from communities.files import BadRow
from communities.imports.plan import Action, Reason

MAX_LISTED = 1_000

_NOTES = {
    Reason.ID_TAKEN: gettext_noop(
        "Rows whose id a different rating already has: %(rows)s, first %(id)s on line %(line)s. "
        "All are kept. If that column is not the rating's id, import again with --columns id=-."
    ),
    Reason.CORRECTED_BY_ID: gettext_noop(
        "Rows that give a stored rating with their id another value or time: %(rows)s, first %(id)s on line "
        "%(line)s. If they are different ratings, import again with --columns id=-."
    ),
    Reason.EDITED_IN_FILE: gettext_noop(
        "Rows that replace an earlier row with the same id, member and reviewer: %(rows)s, first %(id)s on "
        "line %(line)s. To keep both, import again with --columns id=-."
    ),
    Reason.REPEATED_IN_FILE: gettext_noop(
        "Rows that repeat an earlier row and its id, and count once: %(rows)s, first %(id)s on line "
        "%(line)s. To keep both, import again with --columns id=-."
    ),
    Reason.CORRECTED_BY_RATER: gettext_noop(
        "Rows that correct another file's rating with the same member, reviewer and time: %(rows)s, first on "
        "line %(line)s. If they are different ratings, undo this import and give both files a column of ids."
    ),
    Reason.NOT_CORRECTED: gettext_noop(
        "Rows that have the member, reviewer and time of another file's rating, but did not correct it: "
        "%(rows)s, first on line %(line)s. They may be other deals, so both are kept. If they are "
        "corrections, undo the earlier import."
    ),
    Reason.IN_ANOTHER_FILE: gettext_noop(
        "Rows that another file has brought, with the same member, time and rating: %(rows)s, first on line "
        "%(line)s. They count once."
    ),
    Reason.DATE_SWAPPED: gettext_noop(
        "Rows that were stored with day and month exchanged, and are corrected: %(rows)s, first on line "
        "%(line)s."
    ),
    Reason.IN_FEED: gettext_noop(
        "Rows that the community's feed has brought: %(rows)s, first on line %(line)s. They count once."
    ),
    Reason.AMBIGUOUS_RETRACTION: gettext_noop(
        "Retractions of an id that several ratings have: %(rows)s, first %(id)s on line %(line)s. "
        "They remove nothing. Name the member with --ratee or a column, or undo the import that added it."
    ),
}


@dataclass
class ImportReport:
    """The report on one import: counts of what happened to the file's rows, and notes for the user.

    The lists of invalid rows (`bad_rows`) and of rating values missing from the lookup table (`unmapped`)
    stop at a thousand entries. The counts in `tally` are complete.
    """

    rows: int
    dry_run: bool
    columns: dict[str, str]
    import_id: int | None = None
    kind: str = "new"
    """How the import relates to earlier ones: "new", "replaces", "resumes" or "repeats"."""
    replaces: list[int] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    left_out: dict[str, int] = field(default_factory=dict)
    no_address: int = 0
    """How many rows were skipped because their member had no e-mail address to be invited at.

    The tally counts them among the rows without consent.
    """
    bad_rows: list[dict[str, Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """One message for each cause of bad rows."""
    unmapped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    lost: Counter[str] = field(default_factory=Counter)
    """How many ratings each member would lose when earlier imports are replaced.

    Only a dry run counts this.
    """
    reasons: Counter[Reason] = field(default_factory=Counter)
    """How many of the file's rows the planner handled for each `Reason`."""
    _first: dict[Reason, Action] = field(default_factory=dict)
    columns_note: str = ""
    kind_note: str = ""

    def add_bad_row(self, row: BadRow) -> None:
        if len(self.bad_rows) < MAX_LISTED:
            self.bad_rows.append({"line": row.line, "column": row.column, "cause": row.cause})

    def add_actions(self, actions: Sequence[Action]) -> Counter[Reason]:
        """Add a batch's actions to the report, and return how many of them have each reason."""
        reasons = Counter([action.reason for action in actions])
        for reason in reasons.keys() - self._first.keys():
            with_it = (action for action in actions if action.reason is reason)
            self._first[reason] = min(with_it, key=lambda action: action.row.number)
        self.reasons.update(reasons)
        for action in actions if Reason.AMBIGUOUS_RETRACTION in reasons else ():
            if action.reason is Reason.AMBIGUOUS_RETRACTION:
                cause = _("is the id of several ratings; name the member, or undo the import that added it")
                self.add_bad_row(
                    BadRow(action.row.line, action.row.number, "", "id", cause, action.row.id, None)
                )
        return reasons

    def plan_notes(self) -> list[str]:
        """Return notes for the user on rows that were treated as duplicates, corrections or id clashes.

        In a dry run, a further note says which ratings would be lost by replacing an earlier import.
        """
        notes = [
            _(_NOTES[reason]) % {"rows": f"{self.reasons[reason]:,}", "line": row.line, "id": repr(row.id)}
            for reason in self.reasons
            if reason in _NOTES and (row := self._first[reason].row)
        ]
        if self.lost:
            members = ", ".join(f"{member!r} ({n:,})" for member, n in self.lost.most_common(10))
            note = _("Ratings of the replaced import that would be removed: %(count)s, about %(members)s.")
            more = ", …" if len(self.lost) > 10 else ""
            notes.insert(0, note % {"count": f"{self.lost.total():,}", "members": members + more})
        return notes

    def as_json(self) -> dict[str, Any]:
        shown = (
            "rows dry_run kind replaces columns reasons left_out no_address bad_rows problems unmapped notes"
        )
        return (
            {"import": self.import_id} | vars(self.tally) | {name: vars(self)[name] for name in shown.split()}
        )

    def lines(self) -> list[str]:
        """Return the import's report as sentences: the counts first, then the notes.

        The messages about invalid rows (`problems`) are not included.
        """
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
