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
    """A file's first rows and a guess at which column holds which field, for the upload page.

    `labels` are the column names, and each row has one cell for each. A column without a header is labelled
    by its position from 1, as in "#3". `guess` maps each field to a column's index from 0.
    """

    labels: list[str]
    rows: list[list[str]]
    guess: dict[str, int]
    candidates: dict[str, list[Candidate]]
    """The possible columns for each field whose column could not be guessed."""
    has_header: bool = True
    chosen_by: dict[str, str] = field(default_factory=dict)
    """The options that select this table in a file with several, such as `{"sheet": "Reviews"}`."""
    read_with: dict[int, int] = field(default_factory=dict)
    """Maps the index of an extra column to that of the guessed column with which it is combined.

    An example is a column with the time of day, which is combined with the date column.
    """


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
