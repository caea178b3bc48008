"""Parsing complete dates in many formats and languages, with or without a time of day.

Partial and relative dates, such as "March 2024" and "3 weeks ago", are parsed in `loose_dates`.
"""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from communities.feedback.records import MAX_VALUE

# Spreadsheets store a date as a count of days. They count 1900 as a leap year, so day 0 is 30 December.
EPOCH_1900 = datetime(1899, 12, 30)  # noqa: DTZ001
EPOCH_1904 = datetime(1904, 1, 1)  # noqa: DTZ001

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_FILLERS = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|at|de|um|a|t"
)
# Abbreviations that stand for several zones, such as CST, BST and IST, are left out.
ZONES = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2,
    "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7,
    "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?|(?= ?[AP]\.?M\b))"
    r"(?: ?(?P<half>[AP])\.?M\b\.?)?(?: UHR)?"
    r" ?(?P<zone>[A-Z]{1,5}\b)?"
    r" ?(?:(?P<sign>[+-])(?P<hours>\d{1,2}):?(?P<minutes>[0-5]\d)?(?: [A-Z]{3,5}$| \(.*\)$)?)?",
    re.ASCII,
)
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?|\d{8}T\d{6}Z?", re.ASCII
)
_UNIX = re.compile(r"\d{9,19}([.,]\d+)?", re.ASCII)


class ParsedDate(NamedTuple):
    """A parsed date, with both of its meanings if it is ambiguous, as 01/02/2024 is.

    `readings` maps "dmy" (day first) and "mdy" (month first) to the time that each order gives, if valid.
    Where the order does not matter, as in 2024-02-01, its only key is the empty string.
    """

    readings: dict[str, datetime]
    zone: str = ""  # An ambiguous abbreviation such as BST. It is accepted if it is the community's.
    short_year: bool = False
    month_only: bool = False


def parse_date(text: str) -> ParsedDate | None:
    if len(text) > MAX_VALUE:
        return None
    if moment := parse_iso(text):
        return ParsedDate({"": moment})
    text = " ".join(text.upper().split())
    clock, zone = time.min, ""
    try:
        if match := _CLOCK.search(text):
            clock, zone = _clock(match)
            text = f"{text[: match.start()]} {text[match.end() :]}"
        days, short_year = _days(text)
        if match and match["hour"] == "24":
            days = {order: day + timedelta(days=1) for order, day in days.items()}
        readings = {order: datetime.combine(day, clock) for order, day in days.items()}
    except (ValueError, OverflowError):
        return None
    return ParsedDate(readings, zone, short_year) if readings else None


def parse_iso(text: str) -> datetime | None:
    """An ISO 8601 date or time, with or without a zone."""
    try:
        return datetime.fromisoformat(text) if len(text) <= MAX_VALUE and _ISO.fullmatch(text) else None
    except ValueError:
        return None


def from_serial(days: float, epoch: datetime = EPOCH_1900) -> datetime:
    """Convert a spreadsheet's date, stored as a number of days since `epoch`, to a datetime.

    The result is rounded to milliseconds, which is as precise as spreadsheets are.
    """
    return epoch + timedelta(milliseconds=round(days * 86_400_000))


def looks_like_time(cell: str) -> bool:
    text = cell.strip()
    return bool(_UNIX.fullmatch(text) or parse_date(text))


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell.strip().upper()) is not None


def _clock(match: re.Match[str]) -> tuple[time, str]:
    hour, minute, second = int(match["hour"]), int(match["minute"] or 0), int(match["second"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("not an hour of a 12-hour clock")
        hour = hour % 12 + 12 * (match["half"] == "P")
    elif (hour, minute, second) == (24, 0, 0):
        hour = 0
    name, zone = match["zone"] or "", None
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        zone = timezone(-offset if match["sign"] == "-" else offset)
    elif name in ZONES:
        zone = timezone(timedelta(hours=ZONES[name])) if ZONES[name] else UTC
    microsecond = int(match["fraction"][:6].ljust(6, "0")) if match["fraction"] else 0
    return time(hour, minute, second, microsecond, zone), "" if zone else name


@lru_cache(maxsize=16_384)
def _days(text: str) -> tuple[dict[str, date], bool]:
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    if re.search(r"[^a-z0-9 ,./'年月日-]", letters):
        return {}, False
    numbers = re.findall("[0-9]+", letters)
    words = [word for word in re.findall("[a-z]+", letters) if not _FILLERS.fullmatch(word)]
    if len(words) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        orders = {"": (month_number(words[0]), int(day))}
    elif words or len(numbers) != 3:
        return {}, False
    elif len(numbers[0]) == 4:
        year, orders = numbers[0], {"": (int(numbers[1]), int(numbers[2]))}
    else:
        first, second, year = int(numbers[0]), int(numbers[1]), numbers[2]
        orders = {"": (first, first)} if first == second else {"dmy": (second, first), "mdy": (first, second)}
    if len(year) not in (2, 4):
        return {}, False
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    days = {}
    for order, month_and_day in orders.items():
        with suppress(ValueError):
            days[order] = date(full_year, *month_and_day)
    return days, len(year) == 2


def month_number(word: str) -> int:
    """Return the number of the one month whose name begins with `word`, or 0."""
    months = [number for number, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    return months[0] if len(word) >= 3 and len(months) == 1 else 0
