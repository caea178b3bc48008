import io
import sys
from datetime import date, datetime, time
from zipfile import ZipFile

import pytest
import xlwt

from communities.files import FileError, limits
from communities.files.formats.table import NumberCell

HEADER = ["ratee", "value", "time"]
ROW = ["ann", 5, 1700000000]


def xls(sheets, far=False):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "Hidden")
        for line, row in enumerate(rows):
            for place, value in enumerate(row):
                style = xlwt.easyxf(num_format_str="yyyy-mm-dd" if isinstance(value, date | time) else "0")
                sheet.write(line, place, value, style)
    if far:
        sheet.write(65_535, 255, "far")
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods_cell(value):
    kind, attribute, text = "string", "string-value", value
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, bool):
        kind, attribute, text = "boolean", "boolean-value", str(value).lower()
    elif isinstance(value, int | float):
        kind, attribute = "float", "value"
    elif isinstance(value, date):
        kind, attribute, text = "date", "date-value", value.isoformat()
    elif isinstance(value, time):
        kind, attribute, text = "time", "time-value", value.strftime("PT%HH%MM%SS")
    return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{text}"/>'


def ods(sheets, far=False):
    def row(values, repeats=1):
        cells = "".join(map(ods_cell, values))
        return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'

    end = row([None], 1_000_000) + (row([None] * 90 + ["far"]) if far else "")
    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}{end}</table:table>'
        for name, rows in sheets.items()
    )
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return buffer.getvalue()


@pytest.mark.parametrize("write", [xls, ods, dict])
def test_every_workbook_format_gives_the_same_cells(cells, write):
    moment = datetime.fromisoformat("2024-03-25 14:30:05")
    [row] = cells(
        write({"S": [[], [None, "007", "zoë", 35, 1.234, True, moment, moment.date(), time(9, 5)]]})
    )
    assert row[:6] == ["", "007", "zoë", "35", "1.234", "true"]
    assert row[6:] == ["2024-03-25 14:30:05", "2024-03-25 00:00:00", "09:05:00"]
    assert [place for place, cell in enumerate(row) if type(cell) is NumberCell] == [3, 4]


@pytest.mark.parametrize("write", [xls, ods])
def test_the_sheet_with_feedback_is_chosen(read, write):
    content = write({"Empty": [], "Old": [[None], [None], HEADER, ROW], "New": [HEADER, ["bo", *ROW[1:]]]})
    file = read(content)
    assert [(row.line, row.record.ratee) for row in file] == [(4, "ann")]
    assert "'Old' is read" in file.notes[0]
    assert [row.record.ratee for row in read(content, sheet="3")] == ["bo"]


def test_a_hidden_sheet_is_passed_over(read):
    content = xls({"Hidden": [HEADER, ROW], "Shown": [HEADER, ["bo", *ROW[1:]]]})
    assert [row.record.ratee for row in read(content)] == ["bo"]


@pytest.mark.parametrize("write", [xls, ods])
def test_one_far_away_cell_is_refused_under_the_cap_on_memory(read, write):
    with pytest.raises(FileError, match=r"384 MiB of memory .* far from the others"):
        read(write({"S": [HEADER, ROW]}, far=True))


def test_the_limit_applies_to_the_unpacked_workbook(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(FileError, match="unpacks to over the limit of 100 bytes"):
        read(ods({"S": [HEADER, ROW]}))


def test_a_workbook_that_is_cut_short_is_refused(read):
    with pytest.raises(FileError, match="damaged"):
        read(xls({"S": [HEADER, ROW]})[:2_000])


def test_a_workbook_is_refused_where_memory_cannot_be_capped(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    with pytest.raises(FileError, match="Windows"):
        read(xls({"S": [HEADER, ROW]}))
