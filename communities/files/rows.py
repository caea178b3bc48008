"""Turn one row of cells into a record, or into the reason why it is not one."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from communities.feedback.records import (
    MAX_ID,
    BadRecord,
    Record,
    Retraction,
    is_storable,
    member_id,
    parse_record,
)
from communities.files.cells.amounts import Amounts, currency_code
from communities.files.cells.column import Codes, Column, Comments, Flags, Read
from communities.files.cells.ids import Ids
from communities.files.cells.numbers import Numbers
from communities.files.cells.ratings import RatingColumn, RatingObjects
from communities.files.cells.times import Times
from communities.files.fields import DIMENSION
from communities.files.formats.table import BrokenRow, Line, Unusable
from communities.files.layout import Layout
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_KINDS: dict[str, type[Column]] = {
    "id": Ids,
    "ratee": Ids,
    "value": RatingColumn,
    "time": Times,
    "rater": Ids,
    "rater_reputation": Numbers,
    "amount": Amounts,
    "currency": Codes,
    "role": Codes,
    "dimensions": RatingObjects,
    "comment": Comments,
    "retracted": Flags,
}


@dataclass(slots=True)
class FileRow:
    """`line` is where an editor or a spreadsheet shows the row. `number` counts data rows from 1."""

    line: int
    number: int
    record: Record | Retraction


@dataclass(slots=True)
class BadRow:
    """`id` and `ratee` are set where they are readable. `column` is empty if no one column is at fault."""

    line: int
    number: int
    column: str
    field: str
    cause: str
    id: str | None
    ratee: str | None


class RowReader:
    """Observes every row, settles its columns, and only then reads."""

    def __init__(self, layout: Layout, options: ReadOptions, report: ReadLog) -> None:
        self._layout = layout
        self._width = len(layout.labels)
        self._ratee = member_id(options.ratee.strip())
        if len(self._ratee) > MAX_ID or not is_storable(self._ratee):
            raise FileError(
                _("--ratee must be a member id of at most %(limit)s characters.") % {"limit": MAX_ID}, "ratee"
            )
        self._columns = {
            name: (place, _KINDS.get(name, RatingColumn)(name, layout.labels[place], options, report))
            for name, place in layout.places.items()
        }
        self._flag = self._columns.get("retracted")
        self._dimensions = [name for name in self._columns if name.startswith(DIMENSION)]

    def observe(self, block: list[Line]) -> None:
        quick = self._shortcuts(block)
        observers = [(place, c.observe) for name, (place, c) in self._columns.items() if name not in quick]
        if not observers:
            return
        for line, cells in block:
            try:
                cells = self._fit(cells)
            except BadRecord:
                continue
            for place, observe in observers:
                observe(cells[place], line)

    def settle(self) -> None:
        for _place, column in self._columns.values():
            column.settle()

    def read(self, block: list[Line], first_number: int) -> Iterator[FileRow | BadRow]:
        quick = self._shortcuts(block)
        readers = [(name, place, quick.get(name, c.read)) for name, (place, c) in self._columns.items()]
        for number, (line, cells) in enumerate(block, first_number):
            try:
                yield FileRow(
                    line, number, parse_record(self._item(self._fit(cells), readers), need_id=False)
                )
            except BadRecord as error:
                yield self._bad_row(line, number, cells, error)

    def _shortcuts(self, block: list[Line]) -> dict[str, Read]:
        """By field, for the columns that are plain throughout the block and that `_fit` leaves alone."""
        rows = [cells for _line, cells in block]
        if set(map(len, rows)) != {self._width}:
            return {}
        by_place = list(zip(*rows, strict=True))
        return {
            name: read
            for name, (place, column) in self._columns.items()
            if (name != "time" or self._layout.clock is None) and (read := column.shortcut(by_place[place]))
        }

    def _bad_row(self, line: int, number: int, cells: list[str], error: BadRecord) -> BadRow:
        place = self._layout.places.get(error.field)
        cause = error.cause
        # A misplaced cell can put the rater where a cause would quote it.
        if rater := self._readable("rater", cells):
            # Translators: stands in for a quoted cell, as in "the cell is not an amount".
            cause = re.sub(re.escape(repr(rater)), _("the cell"), cause, flags=re.IGNORECASE)
        ratee = member_id(self._readable("ratee", cells) or self._ratee) or None
        column = "" if place is None else self._layout.labels[place]
        return BadRow(line, number, column, error.field, cause, self._readable("id", cells), ratee)

    def _fit(self, cells: list[str]) -> list[str]:
        if cells and type(cells[0]) is BrokenRow:
            raise BadRecord("record", str(cells[0]))
        if len(cells) != self._width:
            if "".join(cells[self._width :]).strip():
                raise BadRecord(
                    "record",
                    ngettext(
                        "has %(cells)s cell, but the file has %(columns)s columns; "
                        "a cell that holds the separator needs quotes",
                        "has %(cells)s cells, but the file has %(columns)s columns; "
                        "a cell that holds the separator needs quotes",
                        len(cells),
                    )
                    % {"cells": len(cells), "columns": self._width},
                )
            cells = cells + [""] * (self._width - len(cells))
        if self._layout.clock is not None and (clock := cells[self._layout.clock].strip()):
            place = self._layout.places["time"]
            day = cells[place].strip().removesuffix(" 00:00:00")
            cells = [*cells[:place], f"{day} {clock}", *cells[place + 1 :]]
        return cells

    def _item(self, cells: list[str], readers: list[tuple[str, int, Read]]) -> dict[str, Any]:
        if self._flag:
            place, column = self._flag
            if column.read(cells[place]):
                return {"retracted": True, "id": self._readable("id", cells)}
        item: dict[str, Any] = {}
        for name, place, read in readers:
            cell = cells[place]
            if type(cell) is Unusable and name != "retracted":
                raise BadRecord(name, _("must be text or a number, but is %(cell)s") % {"cell": cell})
            item[name] = read(cell)
        if "currency" in item:
            _set_money(item)
        elif "amount" in item:
            item["amount"], item["currency"] = item["amount"]
        if self._dimensions:
            detailed = {name.removeprefix(DIMENSION): item[name] for name in self._dimensions if item[name]}
            item["dimensions"] = item.get("dimensions", {}) | detailed
        if self._ratee:
            if member_id(item.get("ratee") or self._ratee) != self._ratee:
                raise BadRecord("ratee", _("is not the one given with --ratee"))
            item["ratee"] = self._ratee
        return item

    def _readable(self, name: str, cells: list[str]) -> str | None:
        if name in self._columns:
            place, column = self._columns[name]
            if place < len(cells) and not isinstance(cells[place], BrokenRow | Unusable):
                with suppress(BadRecord):
                    text = str(column.read(cells[place]))
                    return text if 0 < len(text) <= MAX_ID and is_storable(text) else None
        return None


def _set_money(item: dict[str, Any]) -> None:
    item["amount"], shown = item.get("amount", ("", ""))
    stated = currency_code(item["currency"]).strip().upper()
    if shown and stated and shown != stated:
        raise BadRecord(
            "amount", _("is in %(currency)s, which is not the row's currency") % {"currency": shown}
        )
    item["currency"] = stated or shown
