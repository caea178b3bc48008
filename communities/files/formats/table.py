"""The one shape that every format is read into: numbered rows of text cells."""

from collections.abc import Iterator, Mapping
from itertools import islice

from communities.files import limits
from communities.files.log import ReadLog

Line = tuple[int, list[str]]  # A row's line number, and its cells.


class NumberCell(str):
    """A cell that JSON or a workbook stores as a number. Its decimal mark is always a point."""


class UnusableCell(str):
    """A cell that is neither text nor a number, such as a JSON list or a spreadsheet's error."""


class BrokenRow(str):
    """An error message that stands in for a row which could not be split into cells.

    Such a row is passed on as a list whose only element is this message.
    """


class Table:
    """A CSV file, a sheet or a JSON list, whose rows can be read any number of times."""

    labels: list[str] | None = None  # The column names, if the format has no header row, as in JSON.
    even_rows = False  # Whether all rows should have the same number of cells, as in CSV.
    note = ""  # Tells the user how the table was found.
    part = ""  # The sheet, JSON list or file in a zip that the table is, where a file can have several.
    chosen_by: Mapping[str, str] = {}  # The read options that name that part.

    def rows(self, log: ReadLog) -> Iterator[Line]:
        """Every row that is not empty, from the start, with the line on which it begins."""
        raise NotImplementedError

    def head(self) -> list[Line]:
        """Return the table's first `limits.HEAD_ROWS` rows, which are used to find the header and columns."""
        return list(islice(self.rows(ReadLog()), limits.HEAD_ROWS))


def listing(names: list[str]) -> str:
    """Join the names of sheets, lists or files for a message, cut short if they are many or long."""
    return ", ".join(name[:300] for name in names[:30]) + (", …" if len(names) > 30 else "")
