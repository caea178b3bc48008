"""Turning a file's rows of text cells into validated ratings, or into errors that say what is wrong."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, ClassVar
from unicodedata import normalize

from django.utils.translation import gettext as _

from communities.feedback.records import (
    MAX_ID,
    BadRecord,
    is_storable,
    member_id,
    parse_record,
)
from communities.files.cells.amounts import Amounts, currency_code
from communities.files.cells.column import TRUTH, Codes, Column, Comments, Flags, Read
from communities.files.cells.ids import Addresses, Ids, RateeIds
from communities.files.cells.numbers import Numbers
from communities.files.cells.raters import RaterIds
from communities.files.cells.ratings import RatingColumn, RatingObjects
from communities.files.cells.times import Times
from communities.files.faults import Faults
from communities.files.fields import DIMENSION, RATEE_EMAIL
from communities.files.formats.table import BrokenRow, Line, UnusableCell
from communities.files.layout import Layout
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions
from communities.files.row_shape import fit_row, fitting_rows
from communities.files.rows import BadRow, FileRow


class RowReader:
    """Turns a table's rows into records, with one `Column` reader for each field.

    Call `observe` for every block of rows, then `settle`, and only then `read`.
    """

    KINDS: ClassVar[dict[str, type[Column]]] = {
        "id": Ids,
        "ratee": RateeIds,
        "value": RatingColumn,
        "time": Times,
        "rater": RaterIds,
        "rater_reputation": Numbers,
        "amount": Amounts,
        "currency": Codes,
        "role": Codes,
        "dimensions": RatingObjects,
        "comment": Comments,
        "retracted": Flags,
        RATEE_EMAIL: Addresses,
    }
    ESSENTIAL: ClassVar[Sequence[str]] = ("record", "ratee", "value", "time", "retracted")
    """The fields in which a fault rejects the whole row. A fault in any other field drops only that cell."""

    def __init__(self, layout: Layout, options: ReadOptions, log: ReadLog) -> None:
        self._layout, self._log = layout, log
        self._width, self._merged = len(layout.labels), layout.merged
        self._ratee = member_id(options.ratee.strip())
        if len(self._ratee) > MAX_ID or not is_storable(self._ratee):
            raise FileError(
                _("--ratee must be a member id of at most %(limit)s characters.") % {"limit": MAX_ID}, "ratee"
            )
        self._columns = {
            name: (place, self.KINDS.get(name, RatingColumn)(name, layout.labels[place], options, log))
            for name, place in layout.places.items()
        }
        self._flag = self._columns.get("retracted")
        self._dimensions = [name for name in self._columns if name.startswith(DIMENSION)]

    @property
    def ratees_have_scores(self) -> bool:
        return any(
            isinstance(column, RateeIds) and column.have_scores for _place, column in self._columns.values()
        )

    def observe(self, block: list[Line]) -> None:
        by_field = self._by_field(block)
        quick = self._shortcuts(by_field)
        slow = [place_and_column for name, place_and_column in self._columns.items() if name not in quick]
        if slow and (not by_field or self._merged):
            block = list(fitting_rows(block, self._layout))
        for place, column in slow:
            for line, cells in block:
                column.observe(cells[place], line)

    def settle(self) -> None:
        for name, (_place, column) in list(self._columns.items()):
            try:
                column.settle()
            except FileError as error:
                if name in self.ESSENTIAL or name in self._layout.exact_places:
                    raise
                # An optional column that was only guessed from its words must not refuse the file.
                del self._columns[name], self._layout.places[name]
                self._layout.fallbacks.pop(name, None)
                self._log.note(str(error))

    def read(self, block: list[Line], first_number: int, faults: Faults) -> Iterator[FileRow | BadRow]:
        """Yield a FileRow or a BadRow for each row, and note dropped optional cells in `faults`."""
        by_field = self._by_field(block)
        quick = self._shortcuts(by_field)
        readers = [(name, place, quick.get(name, c.read)) for name, (place, c) in self._columns.items()]
        for number, (line, cells) in enumerate(block, first_number):
            try:
                if not by_field or self._merged or type(cells[0]) is BrokenRow:
                    cells = fit_row(cells, self._layout)
                yield self._row(line, number, cells, readers)
            except BadRecord as error:
                yield self._without_bad_cells(line, number, cells, error, faults)

    def _row(
        self, line: int, number: int, cells: list[str], readers: Sequence[tuple[str, int, Read]]
    ) -> FileRow:
        item = self._item(cells, readers)
        return FileRow(
            line,
            number,
            parse_record(item, need_id=False),
            "",
            item.get(RATEE_EMAIL, ""),
            item.get("written", ""),
        )

    def _without_bad_cells(
        self, line: int, number: int, cells: list[str], error: BadRecord, faults: Faults
    ) -> FileRow | BadRow:
        """Retry a row that failed with `error`, emptying its invalid optional cells one by one.

        Return a FileRow if that makes it valid, and record the dropped cells in `faults`. Otherwise return a
        BadRow.
        """
        readers = [(name, place, column.read) for name, (place, column) in self._columns.items()]
        kept, dropped = list(cells), []
        while error.field not in self.ESSENTIAL:
            names = [error.field, *(self._dimensions if error.field == "dimensions" else [])]
            places = [self._columns[name][0] for name in names if name in self._columns]
            if not (places := [place for place in places if kept[place]]):
                break
            # The check of the detailed ratings does not say which one is at fault.
            place = max(places, key=lambda place: (not is_storable(kept[place]), len(kept[place])))
            kept[place] = ""
            dropped.append((self._layout.labels[place], error))
            try:
                row = self._row(line, number, kept, readers)
            except BadRecord as next_error:
                error = next_error
            else:
                for column, fault in dropped:
                    faults.add_cell(line, column, self._without_names(fault.cause, cells, "rater", "ratee"))
                return row
        place = self._layout.places.get(error.field, -1)
        column = self._layout.labels[place] if place >= 0 else ""
        cause = self._without_names(error.cause, cells, "rater")
        ratee = member_id(self._readable("ratee", cells) or self._ratee) or None
        return BadRow(line, number, column, error.field, cause, self._readable("id", cells), ratee)

    def _by_field(self, block: list[Line]) -> dict[str, Sequence[str]]:
        """Regroup a batch of rows by column: map each field to its cells in all of the rows.

        Fields that are read from several columns are left out. The result is empty if any row has more or
        fewer cells than the table has columns.
        """
        rows = [cells for _line, cells in block]
        if set(map(len, rows)) != {self._width}:
            return {}
        by_place = list(zip(*rows, strict=True))
        return {name: by_place[at] for name, (at, _c) in self._columns.items() if name not in self._merged}

    def _shortcuts(self, by_field: dict[str, Sequence[str]]) -> dict[str, Read]:
        """Map each field to a faster parsing function, if `Column.shortcut` offers one for its cells."""
        return {
            name: read for name, cells in by_field.items() if (read := self._columns[name][1].shortcut(cells))
        }

    def _without_names(self, cause: str, cells: list[str], *fields: str) -> str:
        """Replace a person's name that is quoted in the error message `cause` by the words "the cell".

        The names are the row's values for `fields`. A message can quote one if the row's cells have slipped
        into the wrong columns.
        """
        for name in filter(None, (self._readable(field, cells) for field in fields)):
            # Translators: stands in for a quoted cell, as in "the cell is not an amount".
            cause = re.sub(re.escape(repr(name)), _("the cell"), cause, flags=re.IGNORECASE)
        return cause

    def _item(self, cells: list[str], readers: Sequence[tuple[str, int, Read]]) -> dict[str, Any]:
        if self._flag:
            place, column = self._flag
            if column.read(cells[place]):
                if id_ := self._readable("id", cells):
                    return {
                        "retracted": True,
                        "id": id_,
                        "ratee": self._readable("ratee", cells) or self._ratee,
                    }
                raise BadRecord("retracted", _("a retraction needs the id of the rating that it removes"))
        item: dict[str, Any] = {}
        for name, place, read in readers:
            cell = cells[place]
            if type(cell) is UnusableCell and name != "retracted" and not (name == "value" and cell in TRUTH):
                raise BadRecord(name, _("must be text or a number, but is %(cell)s") % {"cell": cell})
            item[name] = read(cell)
        if "rater" in item and (written := cells[self._columns["rater"][0]].strip()) != item["rater"]:
            item["written"] = written if is_storable(written) else ""
        if "currency" in item:
            _set_money(item)
        elif "amount" in item:
            item["amount"], item["currency"] = item["amount"]
        if self._dimensions:
            detailed = {name.removeprefix(DIMENSION): item[name] for name in self._dimensions if item[name]}
            item["dimensions"] = item.get("dimensions", {}) | detailed
        if self._ratee:
            if normalize("NFC", member_id(item.get("ratee") or self._ratee)) != normalize("NFC", self._ratee):
                raise BadRecord("ratee", _("is not the one given with --ratee"))
            item["ratee"] = self._ratee
        return item

    def _readable(self, name: str, cells: list[str]) -> str | None:
        if name in self._columns:
            place, column = self._columns[name]
            if place < len(cells) and not isinstance(cells[place], BrokenRow | UnusableCell):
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
