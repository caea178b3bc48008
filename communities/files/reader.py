"""A feedback file: one pass to decide how to read it, then as many as are wanted to read it."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.files import limits
from communities.files.formats import open_tables, reading
from communities.files.formats.table import Line
from communities.files.layout import choose_table
from communities.files.log import ReadLog
from communities.files.options import DEFAULTS, FileError, ReadOptions, check_choices
from communities.files.rows import BadRow, FileRow, RowReader

_BLOCK_CHARACTERS = 2**14
_REPEATED_HEADER = gettext_noop("A repeat of the header is skipped")
_LONG_ROW = gettext_noop("Cells to the right of the table are ignored")
_SHORT_ROW = gettext_noop("A row ends early, and its missing cells are read as empty")


class FeedbackFile:
    """Whatever refuses the file does so on construction, before a row is handed out.

    The file must stay in place, unchanged, for as long as it is iterated.
    """

    def __init__(
        self, path: Path, options: ReadOptions = DEFAULTS, progress: Callable[[float], object] | None = None
    ) -> None:
        check_choices(options)
        report = ReadLog(progress)
        self._path = path
        with reading():
            self._stamp = self._current_stamp()
            self._table, self._layout = choose_table(open_tables(path, options, report), options)
            if self._layout.problem:
                raise self._layout.problem
            for note in filter(None, [self._table.note, *self._layout.notes]):
                report.note(note)
            self._reader = RowReader(self._layout, options, report)
            self.total: int = self._survey(report)
        self._reader.settle()
        report.advance(1.0)
        self.mapping: dict[str, str] = {
            name: self._layout.labels[place] for name, place in self._layout.places.items()
        }
        self.notes: list[str] = report.notes

    def __iter__(self) -> Iterator[FileRow | BadRow]:
        done = 0
        with reading():
            self._check_unchanged()
            for block in _blocks(self._data(ReadLog())):
                yield from self._reader.read(block, done + 1)
                done += len(block)
            self._check_unchanged()

    def _survey(self, report: ReadLog) -> int:
        total = 0
        for block in _blocks(self._data(report)):
            total += len(block)
            if total > limits.ROWS:
                raise FileError(
                    _("The file is over the limit of %(limit)s rows. Split it.")
                    % {"limit": f"{limits.ROWS:,}"}
                )
            self._reader.observe(block)
        report.order_by_line()
        return total

    def _data(self, report: ReadLog) -> Iterator[Line]:
        header, width = self._layout.header, len(self._layout.labels)
        for row in islice(self._table.rows(report), self._layout.skip, None):
            if row[1] == header:
                report.count(_REPEATED_HEADER, row[0])
            elif len(row[1]) > width > 0 and not self._table.even_rows:
                report.count(_LONG_ROW, row[0])
                yield row[0], row[1][:width]
            else:
                if len(row[1]) < width and self._table.even_rows:
                    report.count(_SHORT_ROW, row[0])
                yield row

    def _current_stamp(self) -> tuple[int, int]:
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns

    def _check_unchanged(self) -> None:
        if self._current_stamp() != self._stamp:
            raise FileError(_("The file changed while it was being read. Try again."))


def _blocks(rows: Iterator[Line]) -> Iterator[list[Line]]:
    """A few hundred ordinary rows at a time, and fewer long ones, to bound the memory."""
    block, size = [], 0
    for row in rows:
        block.append(row)
        size += len(",".join(row[1])) + 1
        if size > _BLOCK_CHARACTERS:
            yield block
            block, size = [], 0
    if block:
        yield block
