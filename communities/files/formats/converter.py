"""A script that converts the workbook on its standard input to JSON Lines, with python-calamine.

It runs in a process of its own, since calamine allocates a sheet's whole area at once and aborts the process
if that fails. Its arguments are its limits: bytes of memory, and seconds of processor time.

For each sheet it writes `{"name", "visible"}`, and then `[row number, cells]` for each row that is not empty.
"""

import json
import resource
import sys
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main() -> None:
    memory, seconds = map(int, sys.argv[1:])
    for kind, limit in (
        (resource.RLIMIT_AS, memory),
        (resource.RLIMIT_FSIZE, memory),
        (resource.RLIMIT_CPU, seconds),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(kind, (limit, limit))
    book = CalamineWorkbook.from_filelike(sys.stdin.buffer)
    for place, about in enumerate(book.sheets_metadata):
        print(json.dumps({"name": about.name, "visible": about.visible == SheetVisibleEnum.Visible}))
        if about.typ == SheetTypeEnum.WorkSheet and (sheet := book.get_sheet_by_index(place)).start:
            # iter_rows includes the empty rows above the first cell, but not the empty columns to its left.
            margin = [""] * sheet.start[1]
            for line, row in enumerate(sheet.iter_rows(), 1):
                if row.count("") < len(row):
                    while row[-1] == "":
                        row.pop()
                    print(json.dumps([line, margin + [_cell(value) for value in row]]))


def _cell(value: Any) -> str | float:
    """Convert a cell as the XLSX reader does, so that a row gets the same id in every workbook format."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return int(value) if abs(value) < 2**53 and value == int(value) else value
    if type(value) is date:
        return str(datetime.combine(value, time.min))
    return str(value)


if __name__ == "__main__":
    main()
