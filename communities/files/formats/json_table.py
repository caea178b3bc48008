"""JSON records as a table: each key is a column, and a nested key is named like `buyer.id`."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.json_cursor import JsonCursor
from communities.files.formats.json_items import items, items_at
from communities.files.formats.json_lists import choose_list
from communities.files.formats.sizes import too_large
from communities.files.formats.table import BrokenRow, Line, Table, UnusableCell
from communities.files.formats.text import TextFile
from communities.files.log import ReadLog
from communities.files.options import ReadOptions

_LONGEST_KEY = 1_000


class JsonTable(Table):
    labels: list[str]

    def __init__(self, pages: list[TextFile], options: ReadOptions, log: ReadLog, *, whole: bool) -> None:
        self._pages = pages
        self._path, self.note = choose_list(pages[0], options, whole=whole)
        self.part, self.chosen_by = self._path, {"list_path": self._path} if self._path else {}
        self._inherit_ratee = not options.ratee and (options.previewed or "ratee" not in options.columns)
        self._places: dict[str, int] = {}
        self.labels = []
        # A key may first appear in the last record, so all of them are read to learn the columns.
        for _row in islice(self._rows(log, 0.0), limits.ROWS if whole else limits.HEAD_ROWS):
            pass

    def rows(self, log: ReadLog) -> Iterator[Line]:
        return self._rows(log, 0.5)

    def _rows(self, log: ReadLog, done_before: float) -> Iterator[Line]:
        """Yield each JSON record as (line number, cells), and report progress to `log`.

        Checking a file takes two scans, so one scan is half of the progress. `done_before` is 0 for the first
        and 0.5 for the second.
        """
        lines_before = 0
        for number, page in enumerate(self._pages):
            with page.open() as stream:
                cursor = JsonCursor(stream, lines_before + 1)
                found = (
                    items_at(cursor, self._path, self._inherit_ratee)
                    if self._path
                    else items(cursor, self._inherit_ratee)
                )
                for count, (line, item) in enumerate(found, 1):
                    if not count % 8192:
                        log.advance(done_before + (number + page.done(stream)) / len(self._pages) / 2)
                    yield line, self._cells(line, item)
                lines_before = cursor.line

    def _cells(self, line: int, item: Any) -> list[str]:
        if not isinstance(item, dict):
            return [item if isinstance(item, BrokenRow) else BrokenRow(_("must be an object"))]
        cells = [""] * len(self.labels)
        try:
            self._fill(cells, line, item, "")
        except _SameKey as error:
            return [BrokenRow(_("has the key %(key)s twice") % {"key": error})]
        return cells

    def _fill(self, cells: list[str], line: int, item: dict[str, Any], prefix: str) -> None:
        """Put the object's values into `cells`, and add a column for each new key."""
        for key, value in item.items():
            label = prefix + key.strip()
            if len(label) > _LONGEST_KEY:
                raise too_large(
                    _("Line %(line)s: a key is over the limit of %(limit)s characters."), line, _LONGEST_KEY
                )
            if isinstance(value, dict):
                self._fill(cells, line, value, label + ".")
                continue
            place = self._places.setdefault(label.lower(), len(self.labels))
            if place == len(self.labels):
                if place == limits.COLUMNS:
                    raise too_large(
                        _(
                            "Line %(line)s: the number of different keys is over the "
                            "limit of %(limit)s columns."
                        ),
                        line,
                        limits.COLUMNS,
                    )
                self.labels.append(label.encode(errors="replace").decode())
                cells.append("")
            if value is None:
                continue
            if cells[place]:
                raise _SameKey(repr(label))
            if isinstance(value, str):
                cells[place] = value
            elif value != []:
                cells[place] = UnusableCell(str(value).lower() if isinstance(value, bool) else "[…]")


class _SameKey(Exception):
    """Two keys of a record name one column, such as `Rating` and `rating`."""
