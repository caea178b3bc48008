"""A file's first rows, unparsed, for the pages on which a manager chooses the columns."""

from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from django.utils.translation import gettext as _

from communities.files.formats import open_tables, reading
from communities.files.layout import choose_table
from communities.files.log import ReadLog
from communities.files.options import DEFAULTS, FileError, ReadOptions
from communities.files.recognition.advice import Candidate, UnclearColumns


@dataclass(frozen=True)
class Preview:
    """A file's first rows and the guessed columns, for the upload page.

    Each row has one cell for each label. `guess` counts columns from 0, whereas `#N` counts from 1.
    """

    labels: list[str]
    rows: list[list[str]]
    guess: dict[str, int]
    candidates: dict[str, list[Candidate]]
    """The possible columns for each field whose column could not be guessed."""
    has_header: bool = True
    chosen_by: dict[str, str] = field(default_factory=dict)
    """The read options that name this table, if the file can have several."""
    read_with: dict[int, int] = field(default_factory=dict)
    """Maps a column that is read along with a guessed one, such as the time of day, to that guessed one."""


def preview(path: Path, options: ReadOptions = DEFAULTS, rows: int = 8) -> Preview:
    """Read a file's first rows for the upload page.

    Raises FileError only if there is no table to show, and never because of its headers or values.
    """
    with reading():
        table, layout = choose_table(open_tables(path, options, ReadLog(), whole=False), options)
        if not layout.labels:
            raise FileError(_("The file has no rows to show."))
        width = len(layout.labels)
        first = islice(table.rows(ReadLog()), layout.skip, layout.skip + rows)
        shown = [[_printable(cell) for cell in (cells + [""] * width)[:width]] for _, cells in first]
    candidates = layout.problem.candidates if isinstance(layout.problem, UnclearColumns) else {}
    seconds = [
        *layout.joined.items(),
        *((name, at) for name, each in layout.fallbacks.items() for at in each),
    ]
    return Preview(
        [_printable(label) for label in layout.labels],
        shown,
        layout.places,
        candidates,
        has_header=bool(layout.named),
        chosen_by=dict(table.chosen_by),
        read_with={second: layout.places[name] for name, second in seconds},
    )


def _printable(cell: str) -> str:
    return cell.replace("\0", "?").encode(errors="replace").decode()
