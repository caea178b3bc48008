"""The base class of the readers for one column, and the simplest of them."""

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
    """Reads in two passes, since one cell can be ambiguous (01/02/2024) where the whole column is not.

    The first pass calls `observe` for each cell and then `settle`. Later passes call `read`.
    """

    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        self.field = field
        self.label = label
        self.options = options
        self.log = log

    def observe(self, cell: str, line: int) -> None:
        """Take in one cell of the first pass."""

    def settle(self) -> None:
        """Decide what was left open, or raise FileError."""

    def read(self, cell: str) -> Any:
        """The field's value for `parse_record`, or BadRecord."""
        raise NotImplementedError

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        """A faster function than `read` for these cells, if all are plain. Then `observe` is skipped too."""
        return None


def shapes(cells: Sequence[str]) -> set[str]:
    """The distinct cells once each digit is replaced by 9. There are few, so they are quick to check."""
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
