"""Preparing a file's row for parsing: padding it to the table's width, and merging related cells."""

from collections.abc import Iterator
from contextlib import suppress

from django.utils.translation import ngettext

from communities.feedback.records import BadRecord
from communities.files.formats.table import BrokenRow, Line, UnusableCell
from communities.files.layout import Layout


def fit_row(cells: list[str], layout: Layout) -> list[str]:
    """Pad a row to the table's width, and merge cells that form one field, such as a date and a time of day.

    Raises BadRecord if the row could not be split into cells, or has text beyond the last column.
    """
    width = len(layout.labels)
    if cells and type(cells[0]) is BrokenRow:
        raise BadRecord("record", str(cells[0]))
    if len(cells) != width:
        if "".join(cells[width:]).strip():
            raise BadRecord(
                "record",
                ngettext(
                    "has %(cells)s cell, but the file has %(columns)s columns; "
                    "a cell that holds the separator needs quotes",
                    "has %(cells)s cells, but the file has %(columns)s columns; "
                    "a cell that holds the separator needs quotes",
                    len(cells),
                )
                % {"cells": len(cells), "columns": width},
            )
        cells = cells + [""] * (width - len(cells))
    for name, others in layout.fallbacks.items():
        place = layout.places[name]
        filled = next((cells[at] for at in (place, *others) if cells[at]), "")
        cells = [*cells[:place], filled, *cells[place + 1 :]]
    for name, second in layout.joined.items():
        if (more := cells[second].strip()) and type(cells[second]) is not UnusableCell:
            place = layout.places[name]
            first = cells[place].strip()
            both = f"{first.removesuffix(' 00:00:00')} {more}" if name == "time" else f"{first}\n{more}"
            cells = [*cells[:place], both, *cells[place + 1 :]]
    return cells


def fitting_rows(block: list[Line], layout: Layout) -> Iterator[Line]:
    """Yield each (line number, cells) of `block` as `fit_row` pads and merges it, skipping malformed rows."""
    for line, cells in block:
        with suppress(BadRecord):
            yield line, fit_row(cells, layout)
