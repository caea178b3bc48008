"""How well the first cells of a column suit a field."""

from collections.abc import Callable
from enum import IntEnum
from functools import cache

from communities.feedback.records import BadRecord, as_number
from communities.files.cells.column import BLANKS
from communities.files.cells.dates import parse_date
from communities.files.cells.loose_dates import date_in_text, time_ago
from communities.files.cells.numeric_times import is_numeric_time
from communities.files.cells.raters import is_placeholder
from communities.files.cells.ratings import RatingColumn
from communities.files.log import ReadLog
from communities.files.options import ReadOptions


class Suitability(IntEnum):
    GOOD = 0
    POSSIBLE = 1
    POOR = 2


def suitability(field: str, cells: list[str], options: ReadOptions) -> Suitability:
    filled = [cell for cell in cells if cell not in BLANKS]

    def share(test: Callable[[str], object]) -> float:
        return sum(1 for cell in filled if test(cell)) / len(filled)

    if not filled:
        # The comments of a file may all come after its first rows.
        return Suitability.POSSIBLE if field == "comment" else Suitability.POOR
    if field == "value":
        good = share(_scale_test(options)) >= 0.8
        # A few short words may be a scale that the admin has yet to map.
        possible = (
            len(set(filled)) <= 12 and share(lambda cell: len(cell) <= 30 and not _is_number(cell)) > 0.5
        )
    elif field == "time":
        good = share(_is_full_date) >= 0.5
        possible = share(lambda cell: date_in_text(cell) or time_ago(cell) or _is_full_date(cell)) >= 0.5
    elif field == "id":
        good, possible = len(set(filled)) == len(cells), False
    elif field in ("ratee", "rater"):
        possible = share(lambda cell: len(cell) <= 100 and cell not in ("true", "false", "[…]")) > 0.5
        named = sum(not is_placeholder(cell) for cell in filled)
        good = possible and (field == "ratee" or named >= 0.8 * len(cells))
    elif field == "comment":
        good, possible = share(lambda cell: _is_number(cell) or cell in ("true", "false", "[…]")) < 0.5, False
    else:
        good, possible = field != "amount" or share(lambda cell: any(map(str.isdigit, cell))) >= 0.5, False
    return Suitability.GOOD if good else Suitability.POSSIBLE if possible else Suitability.POOR


def _scale_test(options: ReadOptions) -> Callable[[str], bool]:
    column = RatingColumn("value", "", ReadOptions(scale_top=options.scale_top or 999), ReadLog())

    @cache
    def on_scale(cell: str) -> bool:
        try:
            value = str(column.read(cell))
        except BadRecord:  # It is out of another number than the top of the scale.
            return options.scale_top is None
        if options.on_scale:
            return options.on_scale(value)
        number = as_number(value)
        return number is not None and abs(number) <= (options.scale_top or 100)

    return on_scale


def _is_number(cell: str) -> bool:
    return as_number(cell.replace(",", ".")) is not None


def _is_full_date(cell: str) -> bool:
    if _is_number(cell):
        return is_numeric_time(cell)
    parsed = parse_date(cell) or date_in_text(cell)
    return parsed is not None and not parsed.month_only
