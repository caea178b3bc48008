"""Reading the time column, which means deciding its day and month order, its unit and its time zone."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta, tzinfo
from time import time as now
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_TIME, MAX_VALUE, BadRecord
from communities.files.cells.column import BLANKS, Column, Read, shapes
from communities.files.cells.date_order import DateOrder
from communities.files.cells.dates import ParsedDate, parse_date, parse_iso
from communities.files.cells.header_zone import zone_in_header
from communities.files.cells.loose_dates import date_in_text, export_day, time_ago
from communities.files.cells.numbers import tidy
from communities.files.cells.numeric_times import (
    EARLY,
    date_note,
    numeric_date,
    time_number,
    unit_note,
    unix_seconds,
)
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_SECONDS = re.compile(r"[1-9]\d{8,9}(?:\.\d{1,20})?", re.ASCII)
_ZONED = re.compile(r"\d{4}-\d\d-\d\dT[01]\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII)
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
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
CLOCK_LEEWAY = 86_400  # A time in the wrong zone can seem up to a day ahead.


class Times(Column):
    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        super().__init__(field, label, options, log)
        try:
            self._zone: tzinfo = UTC if options.time_zone == "UTC" else ZoneInfo(options.time_zone)
        except (KeyError, ValueError, OSError):
            raise FileError(
                _("The time zone %(time_zone)s is unknown.") % {"time_zone": repr(options.time_zone)},
                "time_zone",
            ) from None
        self._zone_note = _NO_ZONE
        if zone := zone_in_header(label):
            self._zone, self._zone_note = zone, _HEADER_ZONE
        self._latest = now() + CLOCK_LEEWAY
        self._exported_on = export_day(options.exported_on)
        self._relative: tuple[int, str] | None = None  # The first date that lacks --exported-on.
        self._order = DateOrder(options.date_order)
        self._dates = self._early = 0  # The counts of dates, and of numbers too small to be recent times.
        self._has_numbers = self._early_are_seconds = False
        # Which notes apply depends on what `settle` decides, so they are collected for each decision.
        self._logs = {outcome: ReadLog() for outcome in ("", "dmy", "mdy", "numbers")}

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
                self._observe_local(moment, self._logs[""], line)
            return
        text = tidy(cell)
        number = time_number(text)
        self._has_numbers |= number is not None
        if number is None:
            if parsed := parse_date(text):
                self._dates += 1
                self._observe_date(parsed, text, line)
            elif parsed := self._loose_date(text):
                self._dates += 1
                self._observe_date(parsed, text, line)
                if time_ago(text):
                    self.log.count(_RELATIVE, line, day=self._exported_on)
                elif parsed.month_only:
                    self.log.count(_MONTH_ONLY, line)
                else:
                    self.log.count(_IN_TEXT, line, column=repr(self.label))
            elif time_ago(text):
                self._relative = self._relative or (line, text)
        elif moment := numeric_date(text, number):
            self._dates += 1
            log = self._logs["numbers" if number < EARLY else ""]
            log.count(date_note(number), line, column=repr(self.label))
            self._observe_local(moment, log, line)
        elif number < EARLY:
            self._early += 1
        elif note := unit_note(number):
            self.log.count(note, line, column=repr(self.label))

    def _loose_date(self, text: str) -> ParsedDate | None:
        if (ago := time_ago(text)) and self._exported_on:
            return ParsedDate({"": ago.before(datetime.combine(self._exported_on, time.min))})
        return date_in_text(text)

    def _observe_date(self, parsed: ParsedDate, text: str, line: int) -> None:
        self._order.observe(parsed, text, line)
        if parsed.short_year:
            self.log.count(_SHORT_YEAR, line)
        for order, moment in parsed.readings.items():
            if moment.tzinfo is None and not parsed.zone:
                self._observe_local(moment, self._logs[order], line)

    def _observe_local(self, moment: datetime, log: ReadLog, line: int) -> None:
        log.count(self._zone_note, line, zone=self._zone)
        if self._zone is UTC:
            return
        before, after = self._zone.utcoffset(moment), self._zone.utcoffset(moment.replace(fold=1))
        if before is not None and after is not None and before != after:
            log.count(_CAME_TWICE if before > after else _SKIPPED, line)

    def settle(self) -> None:
        if self._relative and not self._dates and not self._has_numbers:
            line, text = self._relative
            raise FileError(
                _("Line %(line)s: %(cause)s.") % {"line": line, "cause": _needs_export_day(text)},
                "exported_on",
            )
        self._order.settle(self.label, self.log)
        # A stray small number among dates is a bad row. Many of them are seconds from zero.
        self._early_are_seconds = not self._dates or self._early > max(1, self._dates // 20)
        if self._early and self._early_are_seconds:
            self.log.note(
                _("Small numbers in %(column)s are read as Unix seconds, before March 1973.")
                % {"column": repr(self.label)}
            )
        for outcome, log in self._logs.items():
            if outcome in ("", self._order.chosen) or (outcome == "numbers" and not self._early_are_seconds):
                self.log.absorb(log)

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
        number = time_number(text)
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
        if number < EARLY and self._early_are_seconds:
            return number
        if moment := numeric_date(text, number):
            return self._seconds(moment)
        if number < EARLY:
            raise BadRecord(
                self.field, _("%(text)s is a number among dates, but is not a date") % {"text": repr(text)}
            )
        return unix_seconds(text, number)

    def _from_words(self, text: str) -> float:
        parsed = parse_date(text) or self._loose_date(text)
        if parsed is None and time_ago(text):
            raise BadRecord(self.field, _needs_export_day(text))
        if parsed is None:
            raise BadRecord(self.field, _("%(text)s is not a date") % {"text": repr(text)})
        moment = self._order.pick(parsed, text)
        if moment.tzinfo or not parsed.zone:
            return self._seconds(moment)
        for fold in (0, 1):
            local = moment.replace(tzinfo=self._zone, fold=fold)
            if parsed.zone == local.tzname():
                return local.timestamp()
        raise BadRecord(
            self.field,
            _("%(text)s has an unknown or ambiguous zone; use an offset such as +01:00")
            % {"text": repr(text)},
        )


def _needs_export_day(text: str) -> str:
    cause = _("%(text)s counts back from the day of the export; give that day with --exported-on YYYY-MM-DD")
    return cause % {"text": repr(text)}
