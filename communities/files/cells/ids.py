"""Read ids as exact text, apart from a spreadsheet's changes: 35.0 is 35, and ="007" is 007."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import BadRecord
from communities.files.cells.column import NULLS, Column, Read

_PLAIN = re.compile(r"[A-Za-z0-9_@.:-]*")
_WHOLE = re.compile(r"(0|-?[1-9][0-9]*)[.,]0")
_GUARDED = re.compile(r'="([^"]*)"')
_ROUNDED = re.compile(r"[1-9]([.,][0-9]+)?[eE]\+[0-9]+")
_ERRORS = frozenset({"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
_READ_AS_EMPTY = gettext_noop("In %(column)s, %(text)s is read as an empty cell")
_ZERO_DROPPED = gettext_noop("In %(column)s, a spreadsheet's .0 is dropped from the id")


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
        return str if _PLAIN.fullmatch(text) and ".0" not in text and NULLS.isdisjoint(cells) else None


class RateeIds(Ids):
    def read(self, cell: str) -> str:
        if "\N{REPLACEMENT CHARACTER}" in (text := super().read(cell)):
            raise BadRecord(self.field, _("has a damaged character; check the file's --encoding"))
        return text
