"""The time column: its day and month order, what its numbers count, and its zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from communities.files.cells.column import BLANKS, Column, Read, shapes
from communities.files.cells.dates import Spelled, from_serial, parse_date, parse_iso
from communities.files.cells.numbers import tidy
from communities.files.options import FileError, ReadOptions
from communities.files.report import Report
from communities.records import MAX_TIME, MAX_VALUE, BadRecord, as_number

_SECONDS = re.compile(r"[1-9]\d{8,9}(?:\.\d{1,20})?", re.ASCII)
_ZONED = re.compile(r"\d{4}-\d\d-\d\dT[01]\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?(?:\.0)?", re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?[eE]\+\d+")
_SERIALS = (25_569, 73_051)  # 1970 to 2099.
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
_EARLY = 10**8  # As Unix seconds, March 1973.
_UNITS = ((10**17, 9, "nanoseconds"), (10**14, 6, "microseconds"), (10**11, 3, "milliseconds"))
_ORDERS = {"dmy": "day first", "mdy": "month first"}


class Times(Column):
    def __init__(self, field: str, label: str, options: ReadOptions, report: Report) -> None:
        super().__init__(field, label, options, report)
        try:
            self._zone = UTC if options.time_zone == "UTC" else ZoneInfo(options.time_zone)
        except (KeyError, ValueError, OSError):
            raise FileError(f"The time zone {options.time_zone!r} is unknown.", "time_zone") from None
        self._zone_note = f"Times without a zone are read as {self._zone}"
        self._order = options.date_order
        self._shown: dict[str, tuple[int, str]] = {}
        self._open: tuple[int, str] | None = None
        self._dates = self._early = 0
        self._early_are_seconds = False
        # What there is to tell depends on decisions that are not yet made, so each outcome has a report.
        self._reports = {outcome: Report() for outcome in ("", "dmy", "mdy", "numbers")}

    def observe(self, cell: str, line: int) -> None:
        if _SECONDS.fullmatch(cell):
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
        if number is None:
            if spelled := parse_date(text):
                self._dates += 1
                self._observe_date(spelled, text, line)
        elif moment := _numeric_date(text, number):
            self._dates += 1
            report = self._reports["numbers" if number < _EARLY else ""]
            kind = "spreadsheet dates" if number < _SERIALS[1] else "year, month and day"
            report.count(f"Numbers in {self.label!r} are read as {kind}", line)
            self._observe_local(moment, report, line)
        elif number < _EARLY:
            self._early += 1
        elif unit := next((name for least, _, name in _UNITS if number >= least), ""):
            self.report.count(f"Numbers in {self.label!r} are read as Unix {unit}", line)

    def _observe_date(self, spelled: Spelled, text: str, line: int) -> None:
        if len(spelled.readings) == 2:
            self._open = self._open or (line, text)
        elif "" not in spelled.readings:
            self._shown.setdefault(next(iter(spelled.readings)), (line, text))
        if spelled.short_year:
            self.report.count("A date without a full year is read as ending in one from 1970 to 2069", line)
        for order, moment in spelled.readings.items():
            if moment.tzinfo is None and not spelled.zone:
                self._observe_local(moment, self._reports[order], line)

    def _observe_local(self, moment: datetime, report: Report, line: int) -> None:
        report.count(self._zone_note, line)
        if self._zone is UTC:
            return
        before, after = self._zone.utcoffset(moment), self._zone.utcoffset(moment.replace(fold=1))
        if before is not None and after is not None and before != after:
            report.count(
                "A time that came twice as the clocks went back is read as the first"
                if before > after
                else "A time that was skipped as the clocks went forward is read by the old clock",
                line,
            )

    def settle(self) -> None:
        if not self._order:
            self._settle_order()
        # A stray small number among dates is a bad row. Many of them show a clock that starts at zero.
        self._early_are_seconds = not self._dates or self._early > max(1, self._dates // 20)
        if self._early and self._early_are_seconds:
            self.report.note(f"Small numbers in {self.label!r} are read as Unix seconds, before March 1973.")
        for outcome, report in self._reports.items():
            if outcome in ("", self._order) or (outcome == "numbers" and not self._early_are_seconds):
                self.report.absorb(report)

    def _settle_order(self) -> None:
        advice = "Give --date-order dmy or --date-order mdy."
        shown = [f"{text!r} on line {line} is {_ORDERS[key]}" for key, (line, text) in self._shown.items()]
        if len(shown) == 2:
            raise FileError(
                f"The dates in {self.label!r} disagree: {' but '.join(shown)}. {advice}", "date_order"
            )
        if shown:
            [self._order] = self._shown
            self.report.note(f"Dates are read {_ORDERS[self._order]}, because {shown[0]}.")
        elif self._open:
            raise FileError(
                f"Line {self._open[0]}: {self._open[1]!r} could have the day or the month first, "
                f"and no date in {self.label!r} shows which. {advice}",
                "date_order",
            )

    def read(self, cell: str) -> str | float:
        if _SECONDS.fullmatch(cell):
            return float(cell)
        if (moment := parse_iso(cell)) and 0 <= (seconds := self._seconds(moment)) <= MAX_TIME:
            return seconds
        if _ZONED.fullmatch(cell):
            return cell
        text = tidy(cell)
        if text in BLANKS:
            return ""
        if len(text) > MAX_VALUE:
            return text
        number = _number(text)
        seconds = self._from_words(text) if number is None else self._from_number(text, number)
        if not 0 <= seconds <= MAX_TIME:
            raise BadRecord(self.field, f"{text!r} is not between 1970 and 9999")
        return seconds

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        # A shape hides a leading zero.
        return float if min(cells) >= "1" and all(map(_SECONDS.fullmatch, shapes(cells))) else None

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
            raise BadRecord(self.field, f"{text!r} is a number among dates, but is not a date")
        if _ROUNDED.fullmatch(text):
            raise BadRecord(
                self.field, f"{text!r} was rounded by a spreadsheet; export it with all its digits"
            )
        digits = next((digits for least, digits, _ in _UNITS if number >= least), 0)
        return float(Decimal(text.replace(",", ".")).scaleb(-digits))

    def _from_words(self, text: str) -> float:
        spelled = parse_date(text)
        if spelled is None:
            raise BadRecord(self.field, f"{text!r} is not a date with a day, a month and a year")
        moment = spelled.readings.get("") or spelled.readings.get(self._order)
        if moment is None:
            raise BadRecord(self.field, f"{text!r} is not a date when read {_ORDERS[self._order]}")
        if moment.tzinfo or not spelled.zone:
            return self._seconds(moment)
        for fold in (0, 1):
            local = moment.replace(tzinfo=self._zone, fold=fold)
            if spelled.zone == local.tzname():
                return local.timestamp()
        raise BadRecord(
            self.field, f"{text!r} has an unknown or ambiguous zone; use an offset such as +01:00"
        )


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
