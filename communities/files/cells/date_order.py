"""Deciding whether a column's dates, such as 01/02/2024, have the day or the month first."""

from datetime import datetime

from django.utils.translation import gettext as _

from communities.feedback.records import BadRecord
from communities.files.cells.dates import ParsedDate
from communities.files.log import ReadLog
from communities.files.options import FileError


class DateOrder:
    def __init__(self, given: str) -> None:
        self.chosen = given  # "dmy", "mdy", or "" while it is undecided.
        self._shown: dict[str, tuple[int, str]] = {}  # The first line and date that show each order.
        self._open: tuple[int, str] | None = None  # The first date that could have either order.

    def observe(self, parsed: ParsedDate, text: str, line: int) -> None:
        if len(parsed.readings) == 2:
            self._open = self._open or (line, text)
        elif "" not in parsed.readings:
            self._shown.setdefault(next(iter(parsed.readings)), (line, text))

    def settle(self, label: str, log: ReadLog) -> None:
        """Decide from the observed dates whether the day or the month comes first, unless --date-order did.

        Raises FileError if the dates contradict each other, or if the order matters and no date shows it.
        """
        if self.chosen:
            return
        if len(self._shown) == 2:
            (dmy_line, dmy), (mdy_line, mdy) = self._shown["dmy"], self._shown["mdy"]
            raise FileError(
                _(
                    "The dates in %(column)s disagree: %(dmy)s on line %(dmy_line)s is day first but "
                    "%(mdy)s on line %(mdy_line)s is month first. Give --date-order dmy or --date-order mdy."
                )
                % {
                    "column": repr(label),
                    "dmy": repr(dmy),
                    "dmy_line": dmy_line,
                    "mdy": repr(mdy),
                    "mdy_line": mdy_line,
                },
                "date_order",
            )
        if self._shown:
            [(self.chosen, (line, text))] = self._shown.items()
            note = (
                _("Dates are read day first, because %(text)s on line %(line)s is day first.")
                if self.chosen == "dmy"
                else _("Dates are read month first, because %(text)s on line %(line)s is month first.")
            )
            log.note(note % {"text": repr(text), "line": line})
        elif self._open:
            line, text = self._open
            raise FileError(
                _(
                    "Line %(line)s: %(text)s could have the day or the month first, and no date in "
                    "%(column)s shows which. Give --date-order dmy or --date-order mdy."
                )
                % {"line": line, "text": repr(text), "column": repr(label)},
                "date_order",
            )

    def pick(self, parsed: ParsedDate, text: str) -> datetime:
        moment = parsed.readings.get("") or parsed.readings.get(self.chosen)
        if moment is None:
            cause = (
                _("%(text)s is not a date when read day first")
                if self.chosen == "dmy"
                else _("%(text)s is not a date when read month first")
            )
            raise BadRecord("time", cause % {"text": repr(text)})
        return moment
