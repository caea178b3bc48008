"""CSV and its kin."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO, TextIOWrapper
from itertools import islice

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from communities.files import limits
from communities.files.cells.dates import looks_like_time
from communities.files.fields import recognised
from communities.files.formats.sizes import long_cell, long_row, wide_row
from communities.files.formats.table import Line, Table
from communities.files.formats.text import Text
from communities.files.log import ReadLog
from communities.files.options import FileError

# In order of preference: a comma is the likeliest of them to stand inside a cell.
_DELIMITERS = "\t;|,"
_NOTES = {
    "\t": gettext_lazy("Cells are separated by tabs."),
    ";": gettext_lazy("Cells are separated by semicolons."),
    "|": gettext_lazy("Cells are separated by vertical bars."),
}
_QUOTES_KEPT = gettext_noop("Quotes that do not enclose a whole cell are kept as text")
_ROWS_IN_CELL = gettext_noop(
    "Check for an unclosed quote: lines that look like rows are inside a quoted "
    "cell, and are read as its text"
)
_DECLARED = re.compile(r'"?sep=([\t;|,])"?\n', re.IGNORECASE)


class Delimited(Table):
    even_rows = True

    def __init__(self, text: Text) -> None:
        self._text = text
        with text.open() as stream:
            sample = stream.read(2**18)
        self._declared = _DECLARED.match(sample)
        self._delimiter = (
            self._declared[1] if self._declared else max(_DELIMITERS, key=lambda d: _fit(sample, d))
        )
        self.note = str(_NOTES.get(self._delimiter, ""))

    def rows(self, report: ReadLog) -> Iterator[Line]:
        raw: list[str] = []
        with self._text.open() as stream:
            line = 1
            if self._declared:
                stream.readline()
                line = 2
            reader = csv.reader(
                self._lines(stream, raw, report),
                delimiter=self._delimiter,
                strict=True,
                skipinitialspace=True,
            )
            while True:
                try:
                    cells = next(reader)
                except StopIteration:
                    return
                except _LongRow:
                    raise long_row(line) from None
                except csv.Error as error:
                    cells = self._despite_quotes(line, raw, error)
                    report.count(_QUOTES_KEPT, line)
                if len(cells) > limits.COLUMNS:
                    raise wide_row(line)
                if len(raw) > 1 and self._holds_rows(cells):
                    report.count(_ROWS_IN_CELL, line)
                if cells and (cells[0].strip() or "".join(cells).strip()):
                    yield line, cells
                line += len(raw)
                raw.clear()

    def _lines(self, stream: TextIOWrapper, raw: list[str], report: ReadLog) -> Iterator[str]:
        """Feed the parser. `raw` gathers the lines of the row in hand, and the caller empties it."""
        size = count = 0
        while text := stream.readline(limits.ROW_CHARACTERS + 1):
            size = size + len(text) if raw else len(text)
            if size > limits.ROW_CHARACTERS:
                raise _LongRow
            raw.append(text)
            yield text
            count += 1
            if not count % 8192:
                report.advance(self._text.done(stream))

    def _despite_quotes(self, line: int, raw: list[str], error: csv.Error) -> list[str]:
        """Split a line such as `"Great" seller,5`, whose quotes pair up and so cannot swallow a row."""
        if "field limit" in str(error):
            raise FileError(
                " ".join([str(long_cell(line)), _("A quote that is never closed can cause this.")])
            )
        if len(raw) > 1 or raw[0].count('"') % 2 or '\\"' in raw[0]:
            raise FileError(
                _(
                    "Line %(line)s: a quote is not closed where its cell ends, so the rows after it cannot "
                    'be told apart. Close it, and write a quote inside a quoted cell as "".'
                )
                % {"line": line}
            )
        mark = re.escape(self._delimiter)
        cell = rf'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}'
        found = re.findall(cell, raw[0].removesuffix("\n") + self._delimiter)
        return [bare or quoted.replace('""', '"') for quoted, bare in found]

    def _holds_rows(self, cells: list[str]) -> bool:
        """Two stray quotes make valid CSV of the rows between them, so only their look gives them away."""
        inner = (text.split(self._delimiter) for cell in cells for text in cell.split("\n")[1:])
        return any(len(parts) > 2 and any(map(looks_like_time, parts)) for parts in inner)


class _LongRow(Exception):
    pass


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter splits the sample: the headers it reveals, then the cells in rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        rows.extend(islice((row for row in reader if len(row) > 1), limits.HEAD_ROWS))
    if not rows:
        return 0, delimiter == ","
    headers = max(len(recognised(row)) for row in rows)
    widths = Counter(map(len, rows))
    return headers if headers > 1 else 0, max(width * count for width, count in widths.items())
