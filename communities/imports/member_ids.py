"""Normalising a file's member ids, so that each member has one id however the file spells it."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from communities.feedback.records import MAX_ID, Record, member_id
from communities.files import BadRow, FeedbackFile, FileRow
from communities.files.cells.names import without_score
from communities.models import Community

MOST_COMPARED = 200_000
"""The number of ids that are remembered, to find those that differ only in letter case."""


class MemberIds:
    """Normalises the member ids in an imported file, so that each member has one id.

    Accents are composed (Unicode NFC), and a feedback score after a name is dropped: "anna (152)" becomes
    "anna". An id that the community already knows keeps its spelling.
    """

    def __init__(self, community: Community, file: FeedbackFile) -> None:
        self._community, self._drops_scores = community, file.ratees_have_scores
        stored = community.accounts.values_list("member_id", flat=True)[:MOST_COMPARED]
        self._by_small_letters = {id_.lower(): id_ for id_ in stored}
        self._clashes: set[str] = set()
        self._first_clash = 0

    def unify(self, rows: Sequence[FileRow | BadRow]) -> None:
        """Normalise the ratee and rater ids in these rows, in place."""
        records = [row.record for row in rows if isinstance(row, FileRow)]
        ratings = [each for each in records if isinstance(each, Record)]
        about = [*records, *(row for row in rows if isinstance(row, BadRow))]
        ids = {id_ for id_ in {each.ratee for each in about} | {each.rater for each in ratings} if id_}
        if spellings := self._spellings(ids):
            for each in about:
                each.ratee = spellings.get(each.ratee or "", each.ratee)
            for row in rows:
                if (
                    isinstance(row, FileRow)
                    and isinstance(row.record, Record)
                    and row.record.rater in spellings
                ):
                    row.written_rater = row.written_rater or row.record.rater
                    row.record.rater = spellings[row.record.rater]
            ids = {spellings.get(id_, id_) for id_ in ids}
        self._compare_case(ids, rows)

    def spelling(self, id_: str) -> str:
        return self._spellings({id_}).get(id_, id_)

    def notes(self) -> Iterator[str]:
        if self._clashes:
            yield _(
                "Member ids that differ only in letter case: %(count)s, first on line %(line)s. "
                "They count as different people. If they are not, undo this import and spell them alike."
            ) % {"count": f"{len(self._clashes):,}", "line": self._first_clash}

    def _spellings(self, ids: set[str]) -> dict[str, str]:
        """Map each member id that needs normalising to its new spelling.

        If an account or a stored decision (such as a withdrawal) already uses one of its spellings, that one
        wins.
        """
        forms = {id_: self._forms(id_) for id_ in ids if self._drops_scores or not id_.isascii()}
        forms = {id_: found for id_, found in forms.items() if len(set(found)) > 1}
        key_of = self._community.hasher()
        keys = [key_of(form) for found in forms.values() for form in found]
        known = {
            *self._community.accounts.filter(key__among=keys).values_list("key", flat=True),
            *self._community.holds.filter(key__among=keys).values_list("key", flat=True),
        }
        chosen = {
            id_: next((each for each in found if key_of(each) in known), found[-1])
            for id_, found in forms.items()
        }
        return {id_: form for id_, form in chosen.items() if form != id_ and len(form) <= MAX_ID}

    def _forms(self, id_: str) -> tuple[str, str, str]:
        """Return three spellings of a member id: as written, in Unicode NFD and in Unicode NFC.

        The last two omit a feedback score after the name, if this file has such scores.
        """
        name = member_id(without_score(id_)) if self._drops_scores else id_
        return id_, unicodedata.normalize("NFD", name), unicodedata.normalize("NFC", name)

    def _compare_case(self, ids: set[str], rows: Sequence[FileRow | BadRow]) -> None:
        seen = self._by_small_letters
        usual = seen.setdefault if len(seen) < MOST_COMPARED else seen.get
        clashes = {id_ for id_ in ids if usual(id_.lower(), id_) != id_}
        if clashes and not self._clashes:
            lines = (row.line for row in rows if not clashes.isdisjoint(_ids_in(row)))
            self._first_clash = next(lines)
        self._clashes.update(map(str.lower, islice(clashes, MOST_COMPARED - len(self._clashes))))


def _ids_in(row: FileRow | BadRow) -> tuple[str | None, ...]:
    if isinstance(row, BadRow):
        return (row.ratee,)
    return (row.record.ratee, row.record.rater) if isinstance(row.record, Record) else (row.record.ratee,)
