"""Find the header among a table's first rows, below any title rows."""

from collections.abc import Callable, Iterable
from statistics import multimode

from communities.feedback.records import MAX_VALUE, as_number
from communities.files import limits
from communities.files.cells.dates import looks_like_time
from communities.files.columns import ColumnChoices
from communities.files.fields import missing_fields, plain, recognised
from communities.files.options import ReadOptions
from communities.files.recognition.headers import recognised_by_words


def find_header(rows: list[list[str]], columns: ColumnChoices, options: ReadOptions) -> int | None:
    """Return the index of the header row among a table's first rows, or None if there is no header.

    It looks first for the fields' names and synonyms, then for headers that contain known words, and last for
    a row that merely looks unlike the data.
    """
    at, complete = _header_by_names(rows, columns, options, recognised)
    if not complete:
        by_words, complete = _header_by_names(rows, columns, options, recognised_by_words)
        at = by_words if complete or at is None else at
    return _header_by_shape(rows, columns) if at is None else at


def titles_and_width(rows: list[list[str]], columns: ColumnChoices, *, even_rows: bool) -> tuple[int, int]:
    """Measure a table that has no header: return the number of title rows, and the number of columns."""
    titles = next((index for index, cells in enumerate(rows) if _filled(cells) > 1), 0)
    widest = max(map(len, rows))
    reach = max([columns.listed, *(place + 1 for place in columns.positions.values())])
    if even_rows:
        return titles, max(_usual(map(len, rows[titles:])), min(reach, widest))
    return titles, max(widest, min(reach, limits.COLUMNS))


def _header_by_names(
    rows: list[list[str]],
    columns: ColumnChoices,
    options: ReadOptions,
    fields_of: Callable[[list[str]], set[str]],
) -> tuple[int | None, bool]:
    """Find the header row by its column names, which `fields_of` maps to fields such as `time`.

    Return (index, True) for the first row that names every required field. Failing that, return (index,
    False) for the row that names the most, where the index is None if no row names two.
    """
    wanted = {plain(label) or label: name for name, label in columns.headers.items()}
    best, most, dated, usual = None, 1, 0, _usual(map(_filled, rows))
    for index, cells in enumerate(rows):
        if _is_data(cells):
            # One full row with a date may be a title. After a second, the data has begun.
            dated += _filled(cells) >= usual
            if dated > 1:
                break
            continue
        keys = {plain(cell) or cell.strip() for cell in cells}
        fields = fields_of(cells) | {name for key, name in wanted.items() if key in keys}
        if len(fields) > 1 and not missing_fields(fields, options):
            return index, True
        if len(fields) > most and not dated and not _has_number(cells):
            best, most = index, len(fields)
    return best, False


def _header_by_shape(rows: list[list[str]], columns: ColumnChoices) -> int | None:
    """Guess the index of the header row where no column name is one that the reader recognises.

    The only candidate is the first row with three filled cells, or with as many as most rows have. Return
    None if it holds a number or a date, or if one of its cells recurs further down the same column.
    """
    usual = _usual(map(_filled, rows))
    at, cells = next((index, cells) for index, cells in enumerate(rows) if _filled(cells) >= min(usual, 3))
    if _is_data(cells) or _has_number(cells):
        return None
    time = columns.positions.get("time", len(cells))
    if any(character.isdigit() for cell in cells[time : time + 1] for character in cell):
        return None
    later = (pair for row in rows[at + 1 :] if row != cells for pair in zip(cells, row, strict=False))
    return None if any(label.strip() and label == cell for label, cell in later) else at


def _usual(counts: Iterable[int]) -> int:
    return max(multimode(counts))


def _is_data(cells: list[str]) -> bool:
    return any(map(looks_like_time, cells))


def _has_number(cells: list[str]) -> bool:
    return any(as_number(cell.strip()[:MAX_VALUE]) is not None for cell in cells)


def _filled(cells: list[str]) -> int:
    return sum(1 for cell in cells if cell.strip())
