"""Guessing which character separates the cells of a CSV-like file, and tidying space-separated rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from itertools import islice

from django.utils.translation import gettext_noop

from communities.files import limits
from communities.files.cells.dates import is_clock, looks_like_time
from communities.files.fields import recognised
from communities.files.formats.table import Line
from communities.files.log import ReadLog
from communities.files.recognition.headers import recognised_by_words

# In order of preference: a comma is the likeliest of them to stand inside a cell.
_SEPARATORS = "\t;|,"
_COMMENT_MARKS = ("%", "#")
_COMMENT_LINE = re.compile(r"^[%#].*\n", re.MULTILINE)
_INNER_MARKS = re.compile(r'"[^"\n]*"|\d,\d')
_COMMENT_SKIPPED = gettext_noop("A comment line is skipped")


def find_separator(sample: str) -> str:
    """Guess the character that separates the cells in a sample of text.

    Spaces also occur inside cells, so a space is chosen only if no other separator splits the rows.
    """
    best = max(_SEPARATORS, key=lambda separator: _fit(sample, separator))
    data = _COMMENT_LINE.sub("", sample)
    if _shows_table(_split(data, best)):
        return best
    spaced = _split(data, " ")
    # Space-separated text may have commas too, in its numbers and in quoted cells.
    split_by_best = _split(_INNER_MARKS.sub("", data), best)
    return " " if _shows_table(spaced) and 2 * len(split_by_best) < len(spaced) else best


def tidy_spaced_rows(rows: Iterator[Line], log: ReadLog) -> Iterator[Line]:
    """Clean up the rows of a space-separated file.

    Comment lines above the table are skipped. A date and its time of day, which the space split into two
    cells, are joined again.
    """
    width = 0
    for line, cells in rows:
        if not cells[-1]:
            cells.pop()  # The line ends in a space.
        if not width and line <= limits.HEAD_ROWS and cells[0].startswith(_COMMENT_MARKS):
            cells = list(filter(None, [cells[0].lstrip("%#"), *cells[1:]]))
            # A comment that names the columns is the header.
            if len(recognised_by_words(cells)) < max(2, len(cells) - 1):
                log.count(_COMMENT_SKIPPED, line)
                continue
        if len(cells) > width:
            for place in range(len(cells) - 1, 0, -1):
                if is_clock(cells[place]) and looks_like_time(cells[place - 1]):
                    cells[place - 1 : place + 1] = [f"{cells[place - 1]} {cells[place]}"]
        width = width or len(cells)
        yield line, cells


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """Score how well a separator splits a sample of text. The higher pair is the better separator.

    The first number is the most known column headers in one row. The second, which breaks ties, is the most
    cells in rows of one length.
    """
    rows = _split(sample, separator)
    if not rows:
        return 0, separator == ","
    headers = max(len(recognised(row)) for row in rows)
    widths = Counter(map(len, rows))
    return headers if headers > 1 else 0, max(width * count for width, count in widths.items())


def _shows_table(rows: list[list[str]]) -> bool:
    return any(len(recognised_by_words(row)) > 1 or any(map(looks_like_time, row)) for row in rows)


def _split(sample: str, separator: str) -> list[list[str]]:
    """Split a sample of text at `separator`, and return its first rows that have more than one cell."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(StringIO(sample), delimiter=separator, skipinitialspace=True)
        rows.extend(islice((row for row in reader if len(row) > 1), limits.HEAD_ROWS))
    return rows
