"""Reading the rating columns of a feedback file.

Numbers are normalised, so "4,0" and "4/5" both become "4". Words such as "positive" are kept as they are,
since the community's lookup table gives them their value later.
"""

import json
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from django.utils.translation import gettext as _

from communities.feedback.records import MAX_VALUE, BadRecord, canonical
from communities.files.cells.column import BLANKS, NULLS, Read
from communities.files.cells.numbers import Numbers, tidy
from communities.files.formats.table import NumberCell
from communities.files.log import ReadLog
from communities.files.options import ReadOptions

_RATING = re.compile(
    r"([+-]?[\d.,]+) *(?:stars? *)?(?:(?:/|out of|of) *(\d+)(?:[.,]0+)?)?"
    r"[ -]*(?:stars?|points?|[★⭐*]\ufe0f?)?",
    re.IGNORECASE | re.ASCII,
)
_DRAWN = re.compile(r"((?:[★⭐]\ufe0f?)+)(☆*)")
_REMEMBERED = 2_000
_PLAIN = re.compile(r"[+-]?[0-9]{1,15}|[A-Za-z ]*")


@lru_cache(maxsize=256)
def _split(text: str) -> tuple[str, int | None]:
    """Split a rating into its number and the scale's maximum: "4/5" gives ("4", 5), and "4" ("4", None)."""
    if match := _RATING.fullmatch(text):
        return match[1], int(match[2]) if match[2] else None
    if match := _DRAWN.fullmatch(text):
        stars = len(match[1].replace("\ufe0f", ""))
        return str(stars), stars + len(match[2]) if match[2] else None
    return text, None


class RatingColumn(Numbers):
    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        super().__init__(field, label, options, log)
        # Only the overall rating must be on the community's scale. eBay's detailed ratings are stars.
        self._top = options.scale_top if field == "value" else None
        self._small = self._top is not None and abs(self._top) < 1000 and not options.decimal
        self._tops: Counter[int] = Counter()
        self._known: dict[str, str] = {}

    def weigh(self, text: str, line: int) -> None:
        number, top = _split(text)
        if not self._small:
            super().weigh(number, line)
        if top is not None and (top in self._tops or len(self._tops) < _REMEMBERED):
            self._tops[top] += 1

    def settle(self) -> None:
        super().settle()
        if self._top is None and self._tops:
            self._top = self._tops.most_common(1)[0][0]
            self.log.note(
                _("The ratings in %(column)s are read as out of %(scale_top)s.")
                % {"column": repr(self.label), "scale_top": self._top}
            )

    def read(self, cell: str) -> object:
        if type(cell) is NumberCell:
            return canonical(cell)
        value = self._known.get(cell)
        if value is None:
            value = self._rating(cell.strip())
            if len(self._known) < _REMEMBERED and len(cell) <= MAX_VALUE:
                self._known[cell] = value
        return value

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        distinct = set(cells)
        if all(map(_PLAIN.fullmatch, distinct)):
            return {cell: self.read(cell) for cell in distinct}.get
        return None

    def _rating(self, text: str) -> str:
        if len(text) > MAX_VALUE:
            return text
        if text in (NULLS if self.field == "value" else BLANKS):
            return ""
        digits, top = _split(tidy(text))
        if self._small and digits.count(",") + digits.count(".") == 1:
            # The scale does not reach a thousand, so a single point or comma is the decimal mark.
            number = self.number(digits.replace(",", ".") + ("" if "e" in digits.lower() else "e0"))
        else:
            number = self.number(digits)
        if number is None:
            return text
        if top is not None and top != self._top:
            raise BadRecord(
                self.field,
                _("%(text)s is out of %(top)s, but the scale ends at %(scale_top)s")
                % {"text": repr(text), "top": top, "scale_top": f"{self._top:g}"},
            )
        return canonical(number)


class RatingObjects(RatingColumn):
    """Reads a column whose cells are JSON objects of ratings by aspect, such as `{"delivery": 4}`."""

    def observe(self, cell: str, line: int) -> None:
        for rating in (_decode(cell) or {}).values():
            if isinstance(rating, str):
                super().observe(rating, line)

    def read(self, cell: str) -> object:
        if cell.strip() in BLANKS:
            return {}
        ratings = _decode(cell)
        if ratings is None:
            raise BadRecord(self.field, _('must be a JSON object, such as {"delivery": 4}'))
        read = super().read
        return {name: read(rating) if isinstance(rating, str) else rating for name, rating in ratings.items()}

    def shortcut(self, cells: Sequence[str]) -> None:
        return None


def _decode(cell: str) -> dict[str, object] | None:
    try:
        value = json.loads(cell, parse_int=NumberCell, parse_float=NumberCell) if cell else None
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None
