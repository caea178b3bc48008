"""Parsing numbers whose decimal mark may be a point or a comma."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from communities.feedback.records import MAX_VALUE, as_number
from communities.files.cells.column import BLANKS, Column, Read, shapes
from communities.files.formats.table import NumberCell
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_SIGNS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"}
    | dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
) | {full_width: full_width - 0xFEE0 for full_width in range(0xFF01, 0xFF5F)}
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Most numbers: no sign, no groups, and not the three decimals that could be a group.
PLAIN = re.compile(r"[0-9]{1,15}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,20}))?")
_MARKS = {".": "point", ",": "comma"}
_GROUPED = (
    r"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} ']\d{{2,3}})*[{group} ']\d{{3}}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
)
_SPELLINGS = {
    "point": (re.compile(_GROUPED.format(group=",", mark="."), re.ASCII), str.maketrans("", "", ", '")),
    "comma": (re.compile(_GROUPED.format(group=".", mark=","), re.ASCII), str.maketrans(",", ".", ". '")),
}


def tidy(cell: str) -> str:
    """The cell without surrounding space, and with ASCII for typographic signs and full-width digits."""
    return (cell if cell.isascii() else cell.translate(_SIGNS)).strip()


def plain_number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if cell else None


def _reading(text: str, mark: str) -> str | None:
    """Rewrite a number in Python's notation, given its decimal `mark` ("point" or "comma").

    With "comma", "1.234,5" becomes "1234.5". Returns None if the text is not a number with that mark.
    """
    pattern, table = _SPELLINGS[mark]
    if pattern.fullmatch(text) and as_number(number := text.translate(table)) is not None:
        return number
    return None


class Numbers(Column):
    """Reads a column of numbers whose decimal mark may be a point or a comma.

    A number such as 1.234 is ambiguous, so --decimal or the rest of the column decides.
    """

    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        super().__init__(field, label, options, log)
        self._mark = options.decimal
        self._shown: dict[str, int] = {}  # The first line that shows each decimal mark.
        self._open: tuple[int, str] | None = None  # The first number with two readings, and its line.

    def observe(self, cell: str, line: int) -> None:
        if cell.isdigit() or type(cell) is NumberCell:
            return
        if plain := PLAIN.fullmatch(cell):
            self._shown.setdefault(_MARKS[plain[1]], line)
        elif len(text := tidy(cell)) <= MAX_VALUE:
            self.weigh(text, line)

    def weigh(self, text: str, line: int) -> None:
        """Record whether a number shows the column's decimal mark (1,5) or is ambiguous (1,234)."""
        if _EITHER.fullmatch(text):
            self._open = self._open or (line, text)
        elif "." in text or "," in text:
            for mark in _SPELLINGS:
                if mark not in self._shown and _reading(text, mark):
                    self._shown[mark] = line

    def settle(self) -> None:
        if self._mark or not self._open:
            return
        line, text = self._open
        if len(self._shown) != 1:
            message = (
                _(
                    "Line %(line)s: %(text)s has two readings, and the column %(column)s uses both decimal "
                    "marks. Give --decimal point or --decimal comma."
                )
                if self._shown
                else _(
                    "Line %(line)s: %(text)s has two readings, and the column %(column)s does not show its "
                    "decimal mark. Give --decimal point or --decimal comma."
                )
            )
            raise FileError(message % {"line": line, "text": text, "column": repr(self.label)}, "decimal")
        [(self._mark, shown)] = self._shown.items()
        note = (
            _(
                "In %(column)s the decimal mark is a point, as line %(shown)s shows, so %(text)s on "
                "line %(line)s is %(number)s."
            )
            if self._mark == "point"
            else _(
                "In %(column)s the decimal mark is a comma, as line %(shown)s shows, so %(text)s on "
                "line %(line)s is %(number)s."
            )
        )
        values = {"shown": shown, "text": text, "line": line, "number": self.number(text)}
        self.log.note(note % {"column": repr(self.label), **values})

    def number(self, text: str) -> str | None:
        if len(text) > MAX_VALUE:
            return None
        if PLAIN.fullmatch(text):
            return text.replace(",", ".")
        if _EITHER.fullmatch(text):
            return _reading(text, self._mark or "point")
        return text if as_number(text) is not None else _reading(text, "point") or _reading(text, "comma")

    def read(self, cell: str) -> object:
        if PLAIN.fullmatch(cell):
            return plain_number(cell)
        if type(cell) is NumberCell:
            return cell
        text = tidy(cell)
        return "" if text in BLANKS else self.number(text) or text

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        for shape in shapes(cells) - {""}:
            plain = PLAIN.fullmatch(shape)
            if not plain or (plain[1] and _MARKS[plain[1]] not in self._shown):
                return None
        return plain_number
