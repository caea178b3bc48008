"""The base class for parsing one column of a feedback file, and parsers for codes, comments and flags."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from communities.feedback.records import BadRecord
from communities.files.log import ReadLog
from communities.files.options import ReadOptions

Read = Callable[[str], Any]

_NINES = str.maketrans("012345678", "9" * 9)
TRUTH = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0"), False
)
# What databases, data frames and spreadsheets write for an empty cell. The letter case is exact, since
# "Nan" is someone's name.
NULLS = frozenset({"NULL", "\\N", "N/A", "n/a", "#N/A", "NaN", "<NA>"})
# Where a number or a code is expected, more spellings can only mean that there is none.
BLANKS = NULLS | {"", "-", "\N{EN DASH}", "\N{EM DASH}", "NA", "null", "None", "nan"}


class Column:
    """The base class of the readers for one column of a file.

    A column is scanned twice, since one cell can be ambiguous (01/02/2024) where the whole column is not. The
    first scan calls `observe` for each cell and then `settle`. Later scans call `read`.
    """

    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        self.field = field
        self.label = label
        self.options = options
        self.log = log

    def observe(self, cell: str, line: int) -> None:
        """Learn about the column's format from one cell, during the first scan."""

    def settle(self) -> None:
        """Decide the column's format once every cell has been observed, or raise FileError."""

    def read(self, cell: str) -> Any:
        """Convert a cell to the value that `parse_record` expects, or raise BadRecord."""
        raise NotImplementedError

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        """Return a faster function to use in place of `read` for this batch of cells, or None.

        There is one only if every cell is in a simple form, such as plain digits. The caller then skips
        `observe` for the batch.
        """
        return None


def shapes(cells: Sequence[str]) -> set[str]:
    """Return the distinct digit patterns among the cells: "12.50" and "34.99" both give "99.99".

    A column has few patterns, so checking their format is much quicker than checking every cell.
    """
    found = "\n".join(cells).translate(_NINES).split("\n")
    return set(found if len(found) == len(cells) else cells)


class Codes(Column):
    def read(self, cell: str) -> str:
        return "" if cell.strip() in BLANKS else cell


class Comments(Column):
    def read(self, cell: str) -> str:
        return cell.replace("\r\n", "\n").replace("\r", "\n")

    def shortcut(self, cells: Sequence[str]) -> Read:
        return self.read if "\r" in "".join(cells) else str


class Flags(Column):
    def read(self, cell: str) -> bool:
        text = cell.strip()
        truth = False if text in BLANKS else TRUTH.get(text.lower())
        if truth is None:
            raise BadRecord(self.field, _("must be true or false"))
        return truth
