"""Collecting the errors in a file's rows by cause, so that a thousand like errors give one message."""

import re
import shlex
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from communities.files.log import with_place
from communities.files.options import ReadOptions

_PARTICULARS = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[-+.,e0-9]*[0-9]""")
_LINES_SHOWN = 5


@dataclass
class _FaultGroup:
    first_cause: str
    count: int = 0
    lines: list[int] = field(default_factory=list)


class Faults:
    """Collects the errors found while reading a file, and writes one message for each column and cause.

    An error either rejects a whole row or drops one optional cell. Two errors have the same cause if their
    texts differ only in the cell values and numbers that they quote.
    """

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._rows: dict[tuple[str, str, str], _FaultGroup] = {}
        self._cells: dict[tuple[str, str, str], _FaultGroup] = {}

    def add_row(self, line: int, column: str, field: str, cause: str, ratee: str | None) -> None:
        _add(self._rows, line, column, field, cause.replace(repr(ratee), _("the cell")) if ratee else cause)

    def add_cell(self, line: int, column: str, cause: str) -> None:
        _add(self._cells, line, column, "", cause)

    def cell_notes(self) -> list[str]:
        note = _("In %(column)s, a cell is dropped and its rating is kept: %(cause)s")
        return [
            with_place(
                note % {"column": repr(column), "cause": group.first_cause}, group.lines[0], group.count
            )
            for (column, _field, _kind), group in self._cells.items()
        ]

    def row_messages(self) -> list[str]:
        messages = []
        for (column, name, _kind), group in self._rows.items():
            lines = ", ".join(map(str, dict.fromkeys(group.lines))) + (
                ", …" if group.count > len(group.lines) else ""
            )
            message = (
                _("Line %(lines)s, %(column)s: %(cause)s.")
                if group.count == 1
                else _("Lines %(lines)s (%(count)s rows), %(column)s: %(cause)s.")
            )
            values = {"lines": lines, "count": f"{group.count:,}", "cause": group.first_cause}
            message %= values | {"column": column or _("whole row")}
            messages.append(f"{message} {self._advice(column, name, group)}".strip())
        return messages

    def _advice(self, column: str, name: str, group: _FaultGroup) -> str:
        if name == "ratee" and (ratee := self._options.ratee.strip()):
            advice = _(
                "Add --only %(only)s to leave such rows out, or --columns ratee=- to count them as theirs."
            )
            return advice % {"only": shlex.quote(f"{column}={ratee}")}
        if name == "retracted" and group.first_cause != _("must be true or false"):
            return _("Fill in the id, or name its column with --columns id=HEADER.")
        if name in ("ratee", "value", "time") and group.count > 1 and "--" not in group.first_cause:
            if name == "time" and self._options.date_order:
                return _("Check --date-order, or name another column with --columns time=HEADER.")
            return _("Correct the cells, or name another column with --columns %(name)s=HEADER.") % {
                "name": name
            }
        return ""


def _add(
    groups: dict[tuple[str, str, str], _FaultGroup], line: int, column: str, name: str, cause: str
) -> None:
    group = groups.setdefault((column, name, _PARTICULARS.sub("", cause)), _FaultGroup(cause))
    group.count += 1
    if len(group.lines) < _LINES_SHOWN:
        group.lines.append(line)
