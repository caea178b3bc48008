"""Reading the columns of ids and e-mail addresses in a feedback file.

Ids are kept as exact text, except that a spreadsheet's changes are undone: `35.0` becomes `35`, and `="007"`
becomes `007`.
"""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_ID, BadRecord, is_address, is_storable
from communities.files.cells.column import BLANKS, NULLS, Column, Read
from communities.files.cells.names import is_masked, may_hold_mask, without_score
from communities.files.log import ReadLog
from communities.files.options import ReadOptions

_PLAIN = re.compile(r"[A-Za-z0-9_@.:-]*")
_WHOLE = re.compile(r"(0|-?[1-9][0-9]*)[.,]0")
_GUARDED = re.compile(r'="([^"]*)"')
_ROUNDED = re.compile(r"[1-9]([.,][0-9]+)?[eE]\+[0-9]+")
_ERRORS = frozenset({"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
_MOST_UNSCORED = 20_000  # How many ids are remembered in order to find "Shop" beside "Shop (2)".
_READ_AS_EMPTY = gettext_noop("In %(column)s, %(text)s is read as an empty cell")
_ZERO_DROPPED = gettext_noop("In %(column)s, a spreadsheet's .0 is dropped from the id")
SCORE_DROPPED = gettext_noop("In %(column)s, a score in brackets is not read as part of the name")


class Ids(Column):
    def observe(self, cell: str, line: int) -> None:
        if cell.isalnum() and cell not in NULLS:
            return
        text = cell.strip()
        if text in NULLS:
            self.log.count(_READ_AS_EMPTY, line, column=repr(self.label), text=text)
        elif _WHOLE.fullmatch(text):
            self.log.count(_ZERO_DROPPED, line, column=repr(self.label))

    def read(self, cell: str) -> str:
        text = cell.strip()
        if text in NULLS:
            return ""
        if text.isalnum():
            return text
        if match := _WHOLE.fullmatch(text) or _GUARDED.fullmatch(text):
            return match[1]
        if _ROUNDED.fullmatch(text):
            raise BadRecord(self.field, _("was rounded by a spreadsheet; export the column as text"))
        if text in _ERRORS:
            raise BadRecord(self.field, _("is a spreadsheet's error, not an id"))
        return text

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        text = "".join(cells)
        plain = _PLAIN.fullmatch(text) and ".0" not in text and not may_hold_mask(text)
        return str if plain and NULLS.isdisjoint(cells) else None


class RateeIds(Ids):
    """Reads the column of rated members' ids, and detects feedback scores after them, as in "ann (283)".

    The score is not removed here, since the community may have an account whose id is that whole text.
    """

    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        super().__init__(field, label, options, log)
        self._scored: dict[str, str] = {}
        self._unscored: set[str] = set()
        self._numbers_tell_apart = self._settled = False

    @property
    def _remembers(self) -> bool:
        return not self._settled and len(self._unscored) < _MOST_UNSCORED

    @property
    def have_scores(self) -> bool:
        """Whether the numbers in brackets after ids, as in "ann (283)", are feedback scores.

        If the column has "Shop (2)" as well as "Shop (1)" or "Shop", the numbers tell members apart, and are
        part of the ids.
        """
        return bool(self._scored) and not self._numbers_tell_apart

    def observe(self, cell: str, line: int) -> None:
        super().observe(cell, line)
        if (name := without_score(text := cell.strip())) != text:
            self._numbers_tell_apart |= self._scored.setdefault(name, text) != text
        elif self._remembers:
            self._unscored.add(text)

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        if (read := super().shortcut(cells)) and self._remembers:
            self._unscored.update(cells)
        return read

    def settle(self) -> None:
        self._numbers_tell_apart |= not self._unscored.isdisjoint(self._scored)
        self._unscored, self._settled = set(), True
        if self._numbers_tell_apart:
            note = _("In %(column)s, numbers in brackets tell names apart, so they are part of the ids.")
            self.log.note(note % {"column": repr(self.label)})
        elif self._scored:
            self.log.note(_(SCORE_DROPPED) % {"column": repr(self.label)} + ".")

    def read(self, cell: str) -> str:
        if "\N{REPLACEMENT CHARACTER}" in (text := super().read(cell)):
            raise BadRecord(self.field, _("has a damaged character; check the file's --encoding"))
        if is_masked(without_score(text)):
            raise BadRecord(self.field, _("is masked, so it identifies nobody"))
        return text


class Addresses(Column):
    def read(self, cell: str) -> str:
        if (text := cell.strip()) in BLANKS:
            return ""
        if (
            len(text := text.lower()) > MAX_ID
            or not (is_address(text) and is_storable(text))
            or is_masked(text)
        ):
            raise BadRecord(self.field, _("is not an e-mail address"))
        return text
