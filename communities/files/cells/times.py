"""The time column: its day and month order, what its numbers count, and its zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from time import time as now
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_TIME, MAX_VALUE, BadRecord, as_number
from communities.files.cells.column import BLANKS, Column, Read, shapes
from communities.files.cells.dates import Spelled, from_serial, parse_date, parse_iso
from communities.files.cells.header_zone import zone_in_header
from communities.files.cells.loose_dates import date_in_text, time_ago
from communities.files.cells.numbers import tidy
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_SECONDS = re.compile(r"[1-9]\d{8,9}(?:\.\d{1,20})?", re.ASCII)
_ZONED = re.compile(r"\d{4}-\d\d-\d\dT[01]\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(?:\.0)?", re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?[eE]\+\d+")
_SERIALS = (25_569, 73_051)  # 1970 to 2099.
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
_EARLY = 10**8  # As Unix seconds, March 1973.
# The least number in each unit, its digits beyond the seconds, and its note.
_UNITS = (
    (10**17, 9, gettext_noop("Numbers in %(column)s are read as Unix nanoseconds")),
    (10**14, 6, gettext_noop("Numbers in %(column)s are read as Unix microseconds")),
    (10**11, 3, gettext_noop("Numbers in %(column)s are read as Unix milliseconds")),
)
_AS_SERIALS = gettext_noop("Numbers in %(column)s are read as spreadsheet dates")
_AS_COMPACT = gettext_noop("Numbers in %(column)s are read as year, month and day")
_SHORT_YEAR = gettext_noop("A date without a full year is read as ending in one from 1970 to 2069")
_NO_ZONE = gettext_noop("Times without a zone are read as %(zone)s")
_CAME_TWICE = gettext_noop("A time that came twice as the clocks went back is read as the first")
_SKIPPED = gettext_noop("A time that was skipped as the clocks went forward is read by the old clock")
_HEADER_ZONE = gettext_noop("Times without a zone are read as %(zone)s, as the header says")
_MONTH_ONLY = gettext_noop("A date without a day is read as the first of its month")
_IN_TEXT = gettext_noop("In %(column)s, the date is read from the text around it")
_RELATIVE = gettext_noop(
    "A date such as “2 months ago” is counted back from %(day)s, and is only approximate"
)
_CLOCK_LEEWAY = 86_400  # A time in the wrong zone can seem up to a day ahead.


def is_numeric_time(text: str) -> bool:
    """Whether this is a spreadsheet's date, digits such as 20240131, or a Unix time after March 1973."""
    number = _number(text)
    return number is not None and (number >= _EARLY or _numeric_date(text, number) is not None)


class Times(Column):
    def __init__(self, field: str, label: str, options: ReadOptions, report: ReadLog) -> None:
        super().__init__(field, label, options, report)
        try:
            self._zone: tzinfo = UTC if options.time_zone == "UTC" else ZoneInfo(options.time_zone)
        except (KeyError, ValueError, OSError):
            raise FileError(
                _("The time zone %(time_zone)s is unknown.") % {"time_zone": repr(options.time_zone)},
                "time_zone",
            ) from None
        self._zone_note = _NO_ZONE
        if not options.as_released and (zone := zone_in_header(label)):
            self._zone, self._zone_note = zone, _HEADER_ZONE
        self._latest = MAX_TIME if options.as_released else now() + _CLOCK_LEEWAY
        self._exported_on = _export_day(options.exported_on)
        self._relative: tuple[int, str] | None = None  # The first date that lacks --exported-on.
        self._order = options.date_order
        self._shown: dict[str, tuple[int, str]] = {}  # The first line and date that show each order.
        self._open: tuple[int, str] | None = None  # The first that could have either.
        self._dates = self._early = 0  # The counts of dates, and of numbers too small to be recent times.
        self._has_numbers = self._early_are_seconds = False
        # Which notes apply depends on what `settle` decides, so they are collected for each decision.
        self._reports = {outcome: ReadLog() for outcome in ("", "dmy", "mdy", "numbers")}

    def observe(self, cell: str, line: int) -> None:
        if _SECONDS.fullmatch(cell):
            self._has_numbers = True
            return
        if _ZONED.fullmatch(cell):
            self._dates += 1
            return
        if moment := parse_iso(cell):
            self._dates += 1
            if moment.tzinfo is None:
                self._observe_local(moment, self._reports[""], line)
            return
        text = tidy(cell)
        number = _number(text)
        self._has_numbers |= number is not None
        if number is None:
            if spelled := parse_date(text):
                self._dates += 1
                self._observe_date(spelled, text, line)
            elif spelled := self._loose_date(text):
                self._dates += 1
                self._observe_date(spelled, text, line)
                if time_ago(text):
                    self.report.count(_RELATIVE, line, day=self._exported_on)
                elif spelled.month_only:
                    self.report.count(_MONTH_ONLY, line)
                else:
                    self.report.count(_IN_TEXT, line, column=repr(self.label))
            elif time_ago(text):
                self._relative = self._relative or (line, text)
        elif moment := _numeric_date(text, number):
            self._dates += 1
            report = self._reports["numbers" if number < _EARLY else ""]
            report.count(_AS_SERIALS if number < _SERIALS[1] else _AS_COMPACT, line, column=repr(self.label))
            self._observe_local(moment, report, line)
        elif number < _EARLY:
            self._early += 1
        elif note := next((note for least, _, note in _UNITS if number >= least), ""):
            self.report.count(note, line, column=repr(self.label))

    def _loose_date(self, text: str) -> Spelled | None:
        if self.options.as_released:
            return None
        if (ago := time_ago(text)) and self._exported_on:
            return Spelled({"": ago.before(datetime.combine(self._exported_on, time.min))})
        return date_in_text(text)

    def _observe_date(self, spelled: Spelled, text: str, line: int) -> None:
        if len(spelled.readings) == 2:
            self._open = self._open or (line, text)
        elif "" not in spelled.readings:
            self._shown.setdefault(next(iter(spelled.readings)), (line, text))
        if spelled.short_year:
            self.report.count(_SHORT_YEAR, line)
        for order, moment in spelled.readings.items():
            if moment.tzinfo is None and not spelled.zone:
                self._observe_local(moment, self._reports[order], line)

    def _observe_local(self, moment: datetime, report: ReadLog, line: int) -> None:
        report.count(self._zone_note, line, zone=self._zone)
        if self._zone is UTC:
            return
        before, after = self._zone.utcoffset(moment), self._zone.utcoffset(moment.replace(fold=1))
        if before is not None and after is not None and before != after:
            report.count(_CAME_TWICE if before > after else _SKIPPED, line)

    def settle(self) -> None:
        if self._relative and not self._dates and not self._has_numbers:
            line, text = self._relative
            raise FileError(
                _("Line %(line)s: %(cause)s.") % {"line": line, "cause": _needs_export_day(text)},
                "exported_on",
            )
        if not self._order:
            self._settle_order()
        # A stray small number among dates is a bad row. Many of them are seconds from zero.
        self._early_are_seconds = not self._dates or self._early > max(1, self._dates // 20)
        if self._early and self._early_are_seconds:
            self.report.note(
                _("Small numbers in %(column)s are read as Unix seconds, before March 1973.")
                % {"column": repr(self.label)}
            )
        for outcome, report in self._reports.items():
            if outcome in ("", self._order) or (outcome == "numbers" and not self._early_are_seconds):
                self.report.absorb(report)

    def _settle_order(self) -> None:
        if len(self._shown) == 2:
            (dmy_line, dmy), (mdy_line, mdy) = self._shown["dmy"], self._shown["mdy"]
            raise FileError(
                _(
                    "The dates in %(column)s disagree: %(dmy)s on line %(dmy_line)s is day first but "
                    "%(mdy)s on line %(mdy_line)s is month first. Give --date-order dmy or --date-order mdy."
                )
                % {
                    "column": repr(self.label),
                    "dmy": repr(dmy),
                    "dmy_line": dmy_line,
                    "mdy": repr(mdy),
                    "mdy_line": mdy_line,
                },
                "date_order",
            )
        if self._shown:
            [(self._order, (line, text))] = self._shown.items()
            note = (
                _("Dates are read day first, because %(text)s on line %(line)s is day first.")
                if self._order == "dmy"
                else _("Dates are read month first, because %(text)s on line %(line)s is month first.")
            )
            self.report.note(note % {"text": repr(text), "line": line})
        elif self._open:
            line, text = self._open
            raise FileError(
                _(
                    "Line %(line)s: %(text)s could have the day or the month first, and no date in "
                    "%(column)s shows which. Give --date-order dmy or --date-order mdy."
                )
                % {"line": line, "text": repr(text), "column": repr(self.label)},
                "date_order",
            )

    def read(self, cell: str) -> str | float:
        if _SECONDS.fullmatch(cell) and (seconds := float(cell)) <= self._latest:
            return seconds
        if (moment := parse_iso(cell)) and 0 <= (seconds := self._seconds(moment)) <= self._latest:
            return seconds
        if not moment and _ZONED.fullmatch(cell):
            return cell
        text = tidy(cell)
        if text in BLANKS:
            return ""
        if len(text) > MAX_VALUE:
            return text
        number = _number(text)
        seconds = self._from_words(text) if number is None else self._from_number(text, number)
        if not 0 <= seconds <= MAX_TIME:
            raise BadRecord(self.field, _("%(text)s is not between 1970 and 9999") % {"text": repr(text)})
        if seconds > self._latest:
            raise BadRecord(self.field, _("%(text)s is in the future") % {"text": repr(text)})
        return seconds

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        found = shapes(cells)
        if all(map(_ZONED.fullmatch, (shape.replace("T9", "T0") for shape in found))):
            self._dates += len(cells)  # All that `observe` would learn from them.
            return self.read
        # `shapes` turns a leading zero into 9, so the smallest cell is checked for one.
        if min(cells) < "1" or not all(map(_SECONDS.fullmatch, found)):
            return None
        self._has_numbers = True
        return float if max(map(float, cells)) <= self._latest else None

    def _seconds(self, moment: datetime) -> float:
        if moment.tzinfo:
            return moment.timestamp()
        return (moment - _EPOCH - (self._zone.utcoffset(moment) or timedelta())).total_seconds()

    def _from_number(self, text: str, number: float) -> float:
        if number < _EARLY and self._early_are_seconds:
            return number
        if moment := _numeric_date(text, number):
            return self._seconds(moment)
        if number < _EARLY:
            raise BadRecord(
                self.field, _("%(text)s is a number among dates, but is not a date") % {"text": repr(text)}
            )
        if _ROUNDED.fullmatch(text):
            raise BadRecord(
                self.field,
                _("%(text)s was rounded by a spreadsheet; export it with all its digits")
                % {"text": repr(text)},
            )
        digits = next((digits for least, digits, _ in _UNITS if number >= least), 0)
        return float(Decimal(text.replace(",", ".")).scaleb(-digits))

    def _from_words(self, text: str) -> float:
        spelled = parse_date(text) or self._loose_date(text)
        if spelled is None and time_ago(text):
            raise BadRecord(self.field, _needs_export_day(text))
        if spelled is None:
            raise BadRecord(self.field, _("%(text)s is not a date") % {"text": repr(text)})
        moment = spelled.readings.get("") or spelled.readings.get(self._order)
        if moment is None:
            cause = (
                _("%(text)s is not a date when read day first")
                if self._order == "dmy"
                else _("%(text)s is not a date when read month first")
            )
            raise BadRecord(self.field, cause % {"text": repr(text)})
        if moment.tzinfo or not spelled.zone:
            return self._seconds(moment)
        for fold in (0, 1):
            local = moment.replace(tzinfo=self._zone, fold=fold)
            if spelled.zone == local.tzname():
                return local.timestamp()
        raise BadRecord(
            self.field,
            _("%(text)s has an unknown or ambiguous zone; use an offset such as +01:00")
            % {"text": repr(text)},
        )


def _export_day(given: str) -> date | None:
    if not given:
        return None
    spelled = parse_date(str(given).strip())
    moments = list(spelled.readings.values()) if spelled else []
    if len(moments) != 1 or not date(1970, 1, 1) <= moments[0].date() <= datetime.now(UTC).date() + timedelta(
        1
    ):
        problem = _(
            "--exported-on must be a day such as 2024-06-30 that is not in the future, not %(given)s."
        )
        raise FileError(problem % {"given": repr(given)}, "exported_on")
    return moments[0].date()


def _needs_export_day(text: str) -> str:
    cause = _("%(text)s counts back from the day of the export; give that day with --exported-on YYYY-MM-DD")
    return cause % {"text": repr(text)}


def _number(text: str) -> float | None:
    return as_number(text.replace(",", ".")) if len(text) <= MAX_VALUE and ":" not in text else None


def _numeric_date(text: str, number: float) -> datetime | None:
    """The local time that a spreadsheet's serial number or digits such as 20240131 stand for."""
    if _SERIALS[0] <= number < _SERIALS[1]:
        return from_serial(number)
    if match := _COMPACT.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat("{}-{}-{}T{}:{}:{}".format(*match.groups("00")))
    return None
