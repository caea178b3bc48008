"""Parsing partial, embedded and relative dates: "March 2024", "Posted on 2 May 2024", "3 weeks ago"."""

import calendar
import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from communities.feedback.records import MAX_VALUE
from communities.files.cells.dates import ParsedDate, parse_date
from communities.files.options import FileError

_YEAR = re.compile(r"(?<![0-9])(19|20)[0-9]{2}(?![0-9])|[0-9][./][0-9]{1,2}[./][0-9]{2}")
# A number, with any ending such as "th", or a word.
_TOKEN = re.compile(r"[0-9]+(?:st|nd|rd|th|er)?(?: of\b| de\b)?|[^\W\d_]+", re.IGNORECASE)
_MONTH_FIRST = re.compile(
    r"([^\W\d_]+|[0-9]{1,2})(?: de | of |[ ./,-]{1,2})((?:19|20)[0-9]{2})", re.IGNORECASE
)
_YEAR_FIRST = re.compile(r"((?:19|20)[0-9]{2})[ ./年-]([0-9]{1,2}|[^\W\d_]+)")
_LONGEST_DATE = 12  # The most tokens that one date can have.

# Each unit's names in English, German, French and Spanish, and its length in months and in days.
_UNITS = {
    "sec(?:ond)?s?|min(?:ute)?s?|h(?:ou)?rs?|minuten?|stunden?|heures?|minutos?|horas?": (0, 0),
    "days?|tag(?:en)?|jours?|días?": (0, 1),
    "weeks?|wochen?|semaines?|semanas?": (0, 7),
    "months?|monat(?:en)?|mois|mes(?:es)?": (1, 0),
    "years?|jahr(?:en)?|ans?|años?": (12, 0),
}
_RELATIVE = re.compile(
    r"(?:(?:edited|updated|posted|reviewed) )?(?:(?:about|over|almost|more than) )?"
    r"(?:(?P<within>(?:(?:with)?in the )?past|(?:with)?in the last) |(?P<ago>vor|il y a|hace|last) )?"
    r"(?:(?P<count>[0-9]{1,3}) ?|(?:an?|one|eine[mr]|une?|una) )?"
    rf"(?P<unit>{'|'.join(_UNITS)})(?P<end> ago)?"
)
_DAYS_AGO = {
    "today": 0,
    "just now": 0,
    "heute": 0,
    "hoy": 0,
    "yesterday": 1,
    "gestern": 1,
    "hier": 1,
    "ayer": 1,
}


class TimeAgo(NamedTuple):
    months: int
    days: int

    def before(self, moment: datetime) -> datetime:
        year, month = divmod(moment.year * 12 + moment.month - 1 - self.months, 12)
        day = min(moment.day, calendar.monthrange(year, month + 1)[1])
        return moment.replace(year=year, month=month + 1, day=day) - timedelta(self.days)


def time_ago(text: str) -> TimeAgo | None:
    """Parse a relative date such as "3 weeks ago" into months and days, or return None.

    A period stands for its middle, so "past 6 months" is 3 months ago.
    """
    return _time_ago(" ".join(text.lower().split())) if len(text) <= MAX_VALUE else None


@lru_cache(maxsize=1024)
def _time_ago(text: str) -> TimeAgo | None:
    if text in _DAYS_AGO:
        return TimeAgo(0, _DAYS_AGO[text])
    match = _RELATIVE.fullmatch(text)
    if not match or not (match["within"] or match["ago"] or match["end"]):
        return None
    unit = next(length for names, length in _UNITS.items() if re.fullmatch(names, match["unit"]))
    months, days = (int(match["count"] or 1) * part for part in unit)
    return TimeAgo(months // 2, days // 2 + 15 * (months % 2)) if match["within"] else TimeAgo(months, days)


def export_day(given: str) -> date | None:
    """Parse the --exported-on option: the day from which dates such as "2 months ago" count back.

    Returns None if it is not given. Raises FileError if it is invalid, ambiguous or in the future.
    """
    if not given:
        return None
    parsed = parse_date(str(given).strip())
    days = [moment.date() for moment in parsed.readings.values()] if parsed else []
    tomorrow = datetime.now(UTC).date() + timedelta(days=1)
    if len(days) != 1 or not date(1970, 1, 1) <= days[0] <= tomorrow:
        problem = _("--exported-on must be a day such as 2024-06-30, and not in the future. It is %(given)s.")
        raise FileError(problem % {"given": repr(given)}, "exported_on")
    return days[0]


def date_in_text(text: str) -> ParsedDate | None:
    """Find a date inside other text, as in "Posted on 2 May 2024", or return None.

    The longest complete date wins. Failing that, a month with its year is read as the first of that month.
    """
    return _date_in_text(text) if len(text) <= MAX_VALUE and _YEAR.search(text) else None


@lru_cache(maxsize=16_384)
def _date_in_text(text: str) -> ParsedDate | None:
    tokens = list(_TOKEN.finditer(text))
    numeric = [False, *(token[0][0].isdigit() for token in tokens), False]
    # A run may not end beside a number, or "30 February 2024" would pass as February 2024.
    runs = [
        text[tokens[first].start() : tokens[first + length - 1].end()]
        for length in range(min(len(tokens), _LONGEST_DATE), 1, -1)
        for first in range(len(tokens) - length + 1)
        if not numeric[first] and not numeric[first + length + 1]
    ]
    runs = [run for run in runs if _YEAR.search(run)]
    for run in runs:
        # A word after a time, as in "10:00 by Ann", would be taken for its zone.
        if (parsed := parse_date(run)) and not parsed.zone:
            return parsed
    for run in runs:
        if match := _MONTH_FIRST.fullmatch(run) or _YEAR_FIRST.fullmatch(run):
            month, year = match.groups() if match.re is _MONTH_FIRST else reversed(match.groups())
            if parsed := parse_date(f"{year} {month} 1"):
                return parsed._replace(month_only=True)
    return None
