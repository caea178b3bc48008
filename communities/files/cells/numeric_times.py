"""Times that are written as numbers: Unix times, a spreadsheet's day counts, and digits such as 20240131."""

import re
from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_VALUE, BadRecord, as_number
from communities.files.cells.dates import from_serial

_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(?:\.0)?", re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?[eE]\+\d+")
_SERIALS = (25_569, 73_051)  # 1970 to 2099.
EARLY = 10**8  # As Unix seconds, March 1973.
# The least number in each unit, its digits beyond the seconds, and its note.
_UNITS = (
    (10**17, 9, gettext_noop("Numbers in %(column)s are read as Unix nanoseconds")),
    (10**14, 6, gettext_noop("Numbers in %(column)s are read as Unix microseconds")),
    (10**11, 3, gettext_noop("Numbers in %(column)s are read as Unix milliseconds")),
)
_AS_SERIALS = gettext_noop("Numbers in %(column)s are read as spreadsheet dates")
_AS_COMPACT = gettext_noop("Numbers in %(column)s are read as year, month and day")


def time_number(text: str) -> float | None:
    return as_number(text.replace(",", ".")) if len(text) <= MAX_VALUE and ":" not in text else None


def numeric_date(text: str, number: float) -> datetime | None:
    """Convert a spreadsheet's count of days (45322) or a compact date (20240131) to a naive datetime.

    `number` is `text` as a float. Returns None for any other number.
    """
    if _SERIALS[0] <= number < _SERIALS[1]:
        return from_serial(number)
    if match := _COMPACT.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat("{}-{}-{}T{}:{}:{}".format(*match.groups("00")))
    return None


def is_numeric_time(text: str) -> bool:
    """Whether the text is a number that could be a time.

    That is a spreadsheet's count of days, a compact date such as 20240131, or a Unix time after March 1973.
    """
    number = time_number(text)
    return number is not None and (number >= EARLY or numeric_date(text, number) is not None)


def unix_seconds(text: str, number: float) -> float:
    """Convert a Unix time to seconds.

    Its size shows whether it is in seconds, milliseconds or a finer unit.
    """
    if _ROUNDED.fullmatch(text):
        raise BadRecord(
            "time",
            _("%(text)s was rounded by a spreadsheet; export it with all its digits") % {"text": repr(text)},
        )
    digits = next((digits for least, digits, _ in _UNITS if number >= least), 0)
    return float(Decimal(text.replace(",", ".")).scaleb(-digits))


def unit_note(number: float) -> str:
    return next((note for least, _digits, note in _UNITS if number >= least), "")


def date_note(number: float) -> str:
    return _AS_SERIALS if number < _SERIALS[1] else _AS_COMPACT
