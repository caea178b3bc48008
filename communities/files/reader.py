"""Reading a feedback file as a stream of validated rows.

Opening the file scans it once to learn its columns and their formats. Each iteration then scans it again.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from operator import itemgetter
from pathlib import Path

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.files import limits
from communities.files.faults import Faults
from communities.files.formats import open_tables, reading
from communities.files.formats.table import Line
from communities.files.layout import choose_table
from communities.files.log import ReadLog
from communities.files.options import DEFAULTS, FileError, ReadOptions, check_choices
from communities.files.recognition.advice import listing
from communities.files.recognition.vocabulary import concepts
from communities.files.row_reader import RowReader
from communities.files.rows import BadRow, FileRow
from communities.files.selection import RowSelection

_BLOCK_CHARACTERS = 2**14
_REPEATED_HEADER = gettext_noop("A repeat of the header is skipped")
_LONG_ROW = gettext_noop("Cells to the right of the table are ignored")
_SHORT_ROW = gettext_noop("A row ends early, and its missing cells are read as empty")


class FeedbackFile:
    """A CSV, JSON or spreadsheet file of ratings. Iterating yields a FileRow or a BadRow for each row.

    The constructor raises FileError if the file as a whole cannot be used. The file must stay in place,
    unchanged, for as long as it is iterated.
    """

    def __init__(
        self, path: Path, options: ReadOptions = DEFAULTS, progress: Callable[[float], object] | None = None
    ) -> None:
        check_choices(options)
        log = ReadLog(progress)
        self._path, self.options, self._faults = path, options, Faults(options)
        with reading():
            self._stamp = self._current_stamp()
            self._table, layout = choose_table(open_tables(path, options, log), options)
            if layout.problem:
                raise layout.problem
            self.layout, self._selection = layout, RowSelection(layout, options)
            for note in filter(None, [self._table.note, *layout.notes, *self._ignored_columns()]):
                log.note(note)
            self._reader = RowReader(layout, options, log)
            self.left_out: Counter[str] = Counter()
            """The number of rows that are left out, by cause. See `RowSelection`."""
            self.total: int = self._survey(log)
            """The number of data rows, including those that are left out."""
        self._reader.settle()
        self.mapping: dict[str, str] = {
            name: layout.labels[at] for name, at in sorted(layout.places.items(), key=itemgetter(1))
        }
        """Maps each field that is read to its column's header, or to a position such as "#3" without one."""
        self.part: str = self._table.part
        """The name of the sheet, JSON list or file in a zip that is read, if there is one."""
        header = concepts(self.mapping.get("ratee", ""))
        handles = bool(header & {"username", "handle"}) or header >= {"user", "name"}
        self.ratees_are_handles: bool = handles and "email" not in header and not options.ratee.strip()
        """Whether the header of the ratee column says that it holds usernames.

        A username that looks like an e-mail address is then not treated as the member's address.
        """
        self.ratees_have_scores: bool = self._reader.ratees_have_scores
        """Whether the ratees' ids end in a feedback score, as in "ann (283)".

        The rows that this class yields still have the score in the id.
        """
        if self.ratees_are_handles:
            note = _("%(column)s holds usernames, so none is taken for an e-mail address.")
            log.note(note % {"column": repr(self.mapping["ratee"])})
        log.advance(1.0)
        self._notes = log.notes

    @property
    def mapping_note(self) -> str:
        columns = ", ".join(f"{name} = {label!r}" for name, label in self.mapping.items())
        return _("Columns read: %(columns)s.") % {"columns": columns}

    @property
    def notes(self) -> list[str]:
        """Messages that tell the user how the file was interpreted, such as which columns are ignored.

        They include the invalid optional cells that were dropped during the latest iteration over the file.
        """
        return self._notes + self._faults.cell_notes()

    @property
    def problems(self) -> list[str]:
        """Messages on the rows rejected in the latest iteration over the file, one for each cause."""
        return self._faults.row_messages()

    def __iter__(self) -> Iterator[FileRow | BadRow]:
        """Yield a FileRow for each valid row and a BadRow for each invalid one.

        Rows are skipped if --only or --skip excludes them, if a column marks them as spam, deleted or
        unapproved, or if a consent column says no.
        """
        if not self._selection.active:
            return self.every_row()
        return (row for row in self.every_row() if isinstance(row, BadRow) or not row.left_out)

    def every_row(self) -> Iterator[FileRow | BadRow]:
        """Yield rows as iterating does, and also the valid rows that iterating skips, such as spam.

        Such a row has the cause in its `left_out`.
        """
        done, self._faults = 0, Faults(self.options)
        with reading():
            self._check_unchanged()
            for block in self.blocks(ReadLog()):
                rows = self._reader.read(block, done + 1, self._faults)
                for row in self._selected(rows, block) if self._selection.active else rows:
                    if isinstance(row, BadRow):
                        self._faults.add_row(row.line, row.column, row.field, row.cause, row.ratee)
                    yield row
                done += len(block)
            self._check_unchanged()

    def _selected(self, rows: Iterator[FileRow | BadRow], block: list[Line]) -> Iterator[FileRow | BadRow]:
        for row, (_line, cells) in zip(rows, block, strict=True):
            cause = self._selection.cause(cells)
            if isinstance(row, FileRow):
                row.left_out = cause
                yield row
            elif not cause:
                yield row

    def _ignored_columns(self) -> list[str]:
        used = self.layout.used | self._selection.places
        ignored = [label for place, label in enumerate(self.layout.labels) if place not in used]
        return (
            [_("These columns are ignored: %(columns)s.") % {"columns": listing(ignored)}] if ignored else []
        )

    def _survey(self, log: ReadLog) -> int:
        """Scan the file once to learn its columns' formats, and return the number of data rows."""
        total = 0
        for block in self.blocks(log):
            total += len(block)
            if total > limits.ROWS:
                raise FileError(
                    _("The file is over the limit of %(limit)s rows. Split it.")
                    % {"limit": f"{limits.ROWS:,}"}
                )
            self._reader.observe(block)
            if self._selection.active:
                self.left_out.update(self._selection.count(block, log))
        log.order_by_line()
        return total

    def blocks(self, log: ReadLog) -> Iterator[list[Line]]:
        """Yield the file's data rows, unparsed, in batches of (line number, cells)."""
        header, width = self.layout.header, len(self.layout.labels)
        for block in _in_blocks(islice(self._table.rows(log), self.layout.skip, None)):
            rows = list(map(itemgetter(1), block))
            if header not in rows and set(map(len, rows)) == {width}:
                yield block
            elif data := list(self._data_rows(block, log)):
                yield data

    def _data_rows(self, block: list[Line], log: ReadLog) -> Iterator[Line]:
        width = len(self.layout.labels)
        for line, cells in block:
            if cells == self.layout.header:
                log.count(_REPEATED_HEADER, line)
            elif len(cells) > width > 0 and not self._table.even_rows:
                log.count(_LONG_ROW, line)
                yield line, cells[:width]
            else:
                if len(cells) < width and self._table.even_rows:
                    log.count(_SHORT_ROW, line)
                yield line, cells

    def _current_stamp(self) -> tuple[int, int]:
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns

    def _check_unchanged(self) -> None:
        if self._current_stamp() != self._stamp:
            raise FileError(_("The file changed while it was being read. Try again."))


def _in_blocks(rows: Iterator[Line]) -> Iterator[list[Line]]:
    """Group rows into blocks of a few hundred, or fewer if they are long, to bound the memory."""
    block, size = [], 0
    for row in rows:
        block.append(row)
        size += len(",".join(row[1])) + 1
        if size > _BLOCK_CHARACTERS:
            yield block
            block, size = [], 0
    if block:
        yield block
