"""Reading CSV and similar text, with cells separated by commas, semicolons, tabs, vertical bars or spaces."""

import csv
import re
from collections.abc import Iterator
from io import TextIOWrapper

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from communities.files import limits
from communities.files.cells.dates import looks_like_time
from communities.files.formats.separators import find_separator, tidy_spaced_rows
from communities.files.formats.sizes import long_row, too_large, wide_row
from communities.files.formats.table import Line, Table
from communities.files.formats.text import TextFile
from communities.files.log import ReadLog
from communities.files.options import FileError

# The csv module has one limit for the whole process. By default it would refuse a file for one long comment.
csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_CHARACTERS))

_NOTES = {
    "\t": gettext_lazy("Cells are separated by tabs."),
    ";": gettext_lazy("Cells are separated by semicolons."),
    "|": gettext_lazy("Cells are separated by vertical bars."),
    " ": gettext_lazy("Cells are separated by spaces."),
}
_QUOTES_KEPT = gettext_noop("Quotes that do not enclose a whole cell are kept as text")
_ROWS_IN_CELL = gettext_noop(
    "Check for an unclosed quote: lines that look like rows are inside a quoted "
    "cell, and are read as its text"
)
_DECLARED = re.compile(r'"?sep=([\t;|,])"?\n', re.IGNORECASE)  # Excel's optional first line.
_END_OF_FILE = "\x1a"  # Written by some DOS and Windows programs.


class Delimited(Table):
    even_rows = True

    def __init__(self, text: TextFile) -> None:
        self._text = text
        with text.open() as stream:
            sample = stream.read(2**18)
        self._declared = _DECLARED.match(sample)
        self._separator = self._declared[1] if self._declared else find_separator(sample)
        self.note = str(_NOTES.get(self._separator, ""))

    def rows(self, log: ReadLog) -> Iterator[Line]:
        return tidy_spaced_rows(self._rows(log), log) if self._separator == " " else self._rows(log)

    def _rows(self, log: ReadLog) -> Iterator[Line]:
        raw: list[str] = []
        with self._text.open() as stream:
            line, width, empty = 1, 0, 0
            if self._declared:
                stream.readline()
                line = 2
            lines = self._lines(stream, raw, log)
            reader = csv.reader(lines, delimiter=self._separator, strict=True, skipinitialspace=True)
            while True:
                try:
                    rows = [next(reader)]
                except StopIteration:
                    return
                except _LongRow:
                    hint = [_("A quote that is never closed can cause this.")] if raw else []
                    raise FileError(" ".join([str(long_row(line)), *hint])) from None
                except csv.Error:
                    rows = self._despite_quotes(line, raw, width)
                    log.count(_QUOTES_KEPT, line)
                for number, cells in enumerate(rows, line):
                    if len(cells) > limits.COLUMNS:
                        raise wide_row(number)
                    if len(raw) > 1 and self._holds_rows(cells):
                        log.count(_ROWS_IN_CELL, number)
                    if cells and (cells[0].strip() or "".join(cells).strip()):
                        width, empty = len(cells), max(empty - 1, 0)
                        yield number, cells
                    elif (empty := empty + 1) > limits.EMPTY_ROWS:
                        raise too_large(
                            _("Line %(line)s: the number of empty rows is over the limit of %(limit)s."),
                            number,
                            limits.EMPTY_ROWS,
                        )
                line += len(raw)
                raw.clear()

    def _lines(self, stream: TextIOWrapper, raw: list[str], log: ReadLog) -> Iterator[str]:
        """Yield the file's lines for the csv parser, and append each to `raw`.

        The caller empties `raw` after each row, so it holds the original text of the row that is being
        parsed.
        """
        size = count = 0
        while (text := stream.readline(limits.ROW_CHARACTERS + 1)) and text != _END_OF_FILE:
            size = size + len(text) if raw else len(text)
            if size > limits.ROW_CHARACTERS:
                raise _LongRow
            raw.append(text)
            yield text
            count += 1
            if not count % 8192:
                log.advance(self._text.done(stream))

    def _despite_quotes(self, line: int, raw: list[str], width: int) -> list[list[str]]:
        """Split into cells the lines (`raw`) that the csv parser refused for their misplaced quotes.

        This works in two cases, in which it is still clear where each row ends. One is a single line whose
        quotes pair up, as in `"Great" seller,5`. The other is tab-separated text, which is often written
        without quoting, if each line has as many cells as the row before (`width`). Any other case raises
        FileError.
        """
        if len(raw) == 1 and not raw[0].count('"') % 2 and '\\"' not in raw[0]:
            mark = re.escape(self._separator)
            cell = rf'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}'
            text = raw[0].removesuffix("\n")
            if self._separator == " ":  # A run of spaces is one separator.
                cell, text = cell + "+", text.strip(" ")
            found = re.findall(cell, text + self._separator)
            return [[bare or quoted.replace('""', '"') for quoted, bare in found]]
        unquoted = [text.removesuffix("\n").split("\t") for text in raw]
        if self._separator == "\t" and all(len(cells) == width or cells == [""] for cells in unquoted):
            return unquoted
        raise FileError(
            _(
                "Line %(line)s: a quote is not closed where its cell ends, so the rows after it cannot "
                'be told apart. Close it, and write a quote inside a quoted cell as "".'
            )
            % {"line": line}
        )

    def _holds_rows(self, cells: list[str]) -> bool:
        """Whether a multi-line cell seems to contain other rows, as happens between two stray quotes."""
        inner = (text.split(self._separator) for cell in cells for text in cell.split("\n")[1:])
        return any(len(parts) > 2 and any(map(looks_like_time, parts)) for parts in inner)


class _LongRow(Exception):
    pass
