"""Reading XLSX workbooks row by row, without loading a whole sheet into memory.

python-calamine, which reads the other workbook formats, is not used here. It allocates a sheet's whole
rectangle, which one far-away cell makes vast. It also rounds long numbers and empties error cells, which
would change the ids of ratings that are already stored.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from zipfile import ZipFile

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.cells.dates import EPOCH_1900, EPOCH_1904, from_serial
from communities.files.formats.sheets import Sheet, chosen_sheets
from communities.files.formats.sizes import long_row, wide_row
from communities.files.formats.source import ByteSource
from communities.files.formats.table import Line, NumberCell, Table, UnusableCell
from communities.files.formats.xlsx_parts import elements, open_workbook, parse
from communities.files.log import ReadLog

XLSX_INDEX = "xl/workbook.xml"
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\[[^\[\]]*\]|[\\_*].')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def xlsx_sheets(source: ByteSource, wanted: str) -> list[Table]:
    with open_workbook(source) as archive:
        parts, by_kind = {}, {}
        for _place, link in elements(archive, "xl/_rels/workbook.xml.rels", "Relationships/Relationship"):
            part = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
            parts[link["Id"]] = by_kind[link["Type"].rpartition("/")[2]] = part
        entries = elements(archive, XLSX_INDEX, "sheets/sheet", "workbook/workbookPr")
        listed = [entry for place, entry in entries if place == "sheets/sheet"]
        names = [entry["name"] for entry in listed]
        chosen = chosen_sheets(
            names, [entry.get("state", "visible") == "visible" for entry in listed], wanted
        )
        book = _Book(
            source,
            names,
            _SharedStrings(archive, by_kind.get("sharedStrings")),
            _date_styles(archive, by_kind.get("styles")),
            EPOCH_1904 if any(entry.get("date1904") in ("1", "true") for _, entry in entries) else EPOCH_1900,
        )
        return [_XlsxSheet(book, place, parts[listed[place]["id"]]) for place in chosen]


class _SharedStrings:
    """A workbook's shared strings, which cells refer to by index.

    They are kept in one buffer, to save memory.
    """

    def __init__(self, archive: ZipFile, part: str | None) -> None:
        self._bytes = bytearray()
        self._ends = array("I", [0])
        if part:
            for _done in parse(archive, part, limits.SHARED_TEXT_BYTES, lambda *_: None, self._end):
                pass

    def _end(self, tag: str, text: str, parent: str) -> None:
        if tag == "t" and parent != "rPh":  # rPh holds a Japanese text's pronunciation.
            self._bytes += _unescape(text).encode()
        elif tag == "si":
            self._ends.append(len(self._bytes))

    def __getitem__(self, index: int) -> str:
        return self._bytes[self._ends[index] : self._ends[index + 1]].decode()


@dataclass
class _Book:
    source: ByteSource
    names: list[str]
    strings: _SharedStrings
    date_styles: set[str]
    epoch: datetime


class _XlsxSheet(Sheet):
    def __init__(self, book: _Book, place: int, member: str) -> None:
        super().__init__(book.names, place)
        self._book = book
        self._member = member

    def rows(self, log: ReadLog) -> Iterator[Line]:
        rows = _Rows(self._book)
        with open_workbook(self._book.source) as archive:
            for done in parse(archive, self._member, limits.UNPACKED_BYTES, rows.start, rows.end):
                log.advance(done)
                yield from rows.finished()


class _Rows:
    """Builds rows from a sheet's XML: `c` is a cell, `v` its value, `t` its text and `f` its formula."""

    def __init__(self, book: _Book) -> None:
        self._book = book
        self._ready: list[tuple[int, dict[int, tuple[dict[str, str], str]]]] = []
        self._cells: dict[int, tuple[dict[str, str], str]] = {}
        self._attributes: dict[str, str] = {}
        self._text = ""
        self._line = self._column = self._size = 0
        # Translators: ends the cause "must be text or a number, but is ...".
        self._unsaved = _("a formula without a saved result")

    def start(self, tag: str, attributes: dict[str, str], parent: str) -> None:
        if tag == "c":
            self._attributes, self._text = attributes, ""
            place = attributes.get("r")
            self._column = _column(place.rstrip("0123456789")[:4]) if place else self._column + 1
        elif tag == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._cells, self._column, self._size = {}, -1, 0

    def end(self, tag: str, text: str, parent: str) -> None:
        if tag == "v" or (tag == "t" and parent != "rPh"):
            self._text += text
            self._size += len(text)
            if self._size > limits.ROW_CHARACTERS:
                raise long_row(self._line)
        elif tag == "f":
            self._attributes["formula"] = "yes"
        elif tag == "c" and (self._text or "formula" in self._attributes):
            if self._column >= limits.COLUMNS:
                raise wide_row(self._line)
            self._cells[self._column] = self._attributes, self._text
        elif tag == "row" and self._cells:
            self._ready.append((self._line, self._cells))

    def finished(self) -> Iterator[Line]:
        """Yield the sheet's rows that have been parsed since the last call, as (row number, cells).

        References to the workbook's shared strings become text only here, one row at a time, to bound memory.
        """
        ready, self._ready = self._ready, []
        for line, raw in ready:
            cells = [""] * (max(raw) + 1)
            size = 0
            for column, (attributes, text) in raw.items():
                cells[column] = self._cell(attributes, text)
                size += len(cells[column])
                if size > limits.ROW_CHARACTERS:
                    raise long_row(line)
            if "".join(cells).strip():
                yield line, cells

    def _cell(self, attributes: dict[str, str], text: str) -> str:
        kind = attributes.get("t", "n")
        if kind == "s":
            return self._book.strings[int(text)]
        if kind == "b":
            return "true" if text == "1" else "false"
        if kind == "e" or (kind == "n" and not text):
            return UnusableCell(text or self._unsaved)
        if kind != "n":
            return _unescape(text)
        number = float(text)
        if attributes.get("s", "0") in self._book.date_styles and 0 <= number < 2_900_000:
            moment = from_serial(number, self._book.epoch)
            return moment.time().isoformat() if number < 1 else moment.isoformat(" ")
        return NumberCell(text if text.isdigit() else repr(number))


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    """Convert a spreadsheet column's letters to an index from 0: A is 0, and AB is 27."""
    if not re.fullmatch("[A-Z]+", letters):
        raise ValueError("not a cell reference")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _unescape(text: str) -> str:
    """Undo the escapes of control characters, such as `_x000D_`."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _date_styles(archive: ZipFile, part: str | None) -> set[str]:
    """The indexes of the cell styles that show a date. A date is stored as a number with such a style."""
    found = elements(archive, part, "numFmts/numFmt", "cellXfs/xf") if part else []
    is_date = {str(number): True for number in _BUILT_IN_DATES}
    for place, entry in found:
        if place == "numFmts/numFmt":
            code = _FORMAT_LITERAL.sub("", entry["formatCode"])
            is_date[entry["numFmtId"]] = bool(re.search("[dmyhs]", code, re.IGNORECASE))
    styles = [entry for place, entry in found if place == "cellXfs/xf"]
    return {str(index) for index, style in enumerate(styles) if is_date.get(style.get("numFmtId", "0"))}
