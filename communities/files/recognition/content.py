"""Judging from a column's first cells whether it could hold a field, such as the rating or the time."""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import cache

from communities.feedback.records import BadRecord, as_number
from communities.files.cells.column import BLANKS
from communities.files.cells.dates import parse_date
from communities.files.cells.loose_dates import date_in_text, time_ago
from communities.files.cells.numeric_times import is_numeric_time
from communities.files.cells.raters import names_nobody
from communities.files.cells.ratings import RatingColumn
from communities.files.log import ReadLog
from communities.files.options import ReadOptions
from communities.files.recognition.headers import header_matches
from communities.files.recognition.vocabulary import words

_MOST_LABELS = 12
_FIGURE = re.compile(r"[+-]?[.,]?\d.{0,19}")  # Also one of another scale, such as 87% or 8.3 out of 10.
_SENTENCE = re.compile(r"[^\W\d][.,!?](?: |$)|(?:[^\W\d]+ ){3}[^\W\d]")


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
        on_scale = _scale_test(options)
        strays = [cell for cell in filled if not on_scale(cell)]
        # In a short file, one spoilt cell or a row of totals must not hand the rating to another column.
        good = len(strays) <= len(filled) / 5 or (
            len(strays) == 1 and len(filled) > 2 + _is_number(strays[0])
        )
        # A few short words may be a scale that the admin has yet to map.
        possible = (
            len(set(filled)) <= _MOST_LABELS
            and share(lambda cell: len(cell) <= 30 and not _is_number(cell)) > 0.5
        )
    elif field == "time":
        good = share(_is_full_date) >= 0.5
        possible = share(lambda cell: date_in_text(cell) or time_ago(cell) or _is_full_date(cell)) >= 0.5
    elif field == "id":
        good, possible = len(set(filled)) == len(cells), False
    elif field in ("ratee", "rater"):
        possible = share(lambda cell: len(cell) <= 100 and cell not in ("true", "false", "[…]")) > 0.5
        named = sum(not names_nobody(cell) for cell in filled)
        good = possible and (field == "ratee" or named >= 0.8 * len(cells))
    elif field == "comment":
        good, possible = share(lambda cell: _is_number(cell) or cell in ("true", "false", "[…]")) < 0.5, False
    else:
        good, possible = field != "amount" or share(lambda cell: any(map(str.isdigit, cell))) >= 0.5, False
    return Suitability.GOOD if good else Suitability.POSSIBLE if possible else Suitability.POOR


def is_prose(cells: list[str], options: ReadOptions) -> bool:
    """Whether a column's cells are mostly varied sentences, and not a few rating labels such as "Good"."""
    texts = _off_scale_texts(cells, options)
    distinct = len(set(texts))
    differ = distinct > 1 and distinct >= min(len(texts), _MOST_LABELS + 1)
    return (differ and _are_sentences(texts)) or distinct > 30


def is_free_text(header: str, cells: list[str], options: ReadOptions) -> bool:
    """Whether a column is free text. Under a header such as "Notes", short or repeated texts count too."""
    texts = _off_scale_texts(cells, options)
    if texts and {"note", "notes", "nota", "notas"}.intersection(words(header)):
        return True
    varied = len(set(texts)) >= min(max(len(texts), 3), _MOST_LABELS + 1) and " " in "".join(texts)
    remarks = "comment" in header_matches(header) and (varied or _are_sentences(texts))
    return remarks or is_prose(cells, options)


def _are_sentences(texts: list[str]) -> bool:
    return 2 * sum(len(text) > 30 or bool(_SENTENCE.search(text)) for text in texts) >= len(texts) > 0


def _off_scale_texts(cells: list[str], options: ReadOptions) -> list[str]:
    """Return a column's cells that are not numbers, dates or valid ratings.

    If they make up no more than half of its filled cells, return an empty list instead.
    """
    filled = [cell for cell in cells if cell not in BLANKS and not cell.startswith("#")]  # As in #DIV/0!.
    on_scale = _scale_test(options)
    texts = [
        cell for cell in filled if not (_FIGURE.fullmatch(cell) or _is_full_date(cell) or on_scale(cell))
    ]
    return texts if 2 * len(texts) > len(filled) else []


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
