"""Writing CSV that is safe to open in a spreadsheet, because no cell can run as a formula."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

from communities.feedback.records import as_number


def csv_lines(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> Iterator[str]:
    yield "\N{ZERO WIDTH NO-BREAK SPACE}" + _line(header)  # Spreadsheets take the mark to mean UTF-8.
    yield from map(_line, rows)


def _line(cells: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(_inert, cells))
    return line.getvalue()


def _inert(cell: Any) -> Any:
    """Escape a cell that a spreadsheet would run as a formula. A plain number such as -1 is left alone."""
    if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) and as_number(cell) is None:
        return f"'{cell}"
    return cell
