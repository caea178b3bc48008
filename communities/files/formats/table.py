"""The one shape that every format is read into: numbered rows of text cells."""

from collections.abc import Iterator
from itertools import islice

from communities.files import limits
from communities.files.log import ReadLog

Line = tuple[int, list[str]]


class Number(str):
    """A cell that the format itself types as a number, so its decimal mark is not in doubt."""


class Unusable(str):
    """A cell that is neither text nor a number, such as a JSON list or a spreadsheet's error."""


class BrokenRow(str):
    """The only cell of a row that could not be split into cells. It holds the cause."""


class Table:
    labels: list[str] | None = None  # Set where the format names its columns outside the rows.
    even_rows = False  # Whether empty cells are written, so that a row of another length is suspect.
    note = ""  # Tells the user how the table was found.
    part = ""  # The sheet, JSON list or file in a zip that the table is, where a file can have several.

    def rows(self, log: ReadLog) -> Iterator[Line]:
        """Every row that is not empty, from the start, with the line on which it begins."""
        raise NotImplementedError

    def head(self) -> list[Line]:
        return list(islice(self.rows(ReadLog()), limits.HEAD_ROWS))


def listing(names: list[str]) -> str:
    """The names of a file's parts for a message, cut short if they are many or long."""
    return ", ".join(name[:300] for name in names[:30]) + (", …" if len(names) > 30 else "")
