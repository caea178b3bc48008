"""A file's first rows, unparsed, for the upload page on which a manager maps the columns."""

from dataclasses import dataclass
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
    """Each row has one cell for each label. `guess` counts columns from 0, whereas `#N` counts from 1."""

    labels: list[str]
    rows: list[list[str]]
    guess: dict[str, int]
    candidates: dict[str, list[Candidate]]
    """For each field that is left open, the columns that could hold it."""


def preview(path: Path, options: ReadOptions = DEFAULTS, rows: int = 8) -> Preview:
    """Raises FileError only if there is no table to show, never over its headers or values."""
    with reading():
        table, layout = choose_table(open_tables(path, options, ReadLog(), whole=False), options)
        if not layout.labels:
            raise FileError(_("The file has no rows to show."))
        width = len(layout.labels)
        first = islice(table.rows(ReadLog()), layout.skip, layout.skip + rows)
        shown = [[_printable(cell) for cell in (cells + [""] * width)[:width]] for _, cells in first]
    candidates = layout.problem.candidates if isinstance(layout.problem, UnclearColumns) else {}
    return Preview([_printable(label) for label in layout.labels], shown, layout.places, candidates)


def _printable(cell: str) -> str:
    return cell.replace("\0", "?").encode(errors="replace").decode()
