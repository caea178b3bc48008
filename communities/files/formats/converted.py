"""XLS, XLSB and ODS workbooks. converter.py turns one into a temporary file of rows, which is read here."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from weakref import finalize

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.sheets import Sheet, chosen_sheets
from communities.files.formats.sizes import check_size
from communities.files.formats.source import ByteSource
from communities.files.formats.table import Line, NumberCell, Table
from communities.files.log import ReadLog
from communities.files.options import FileError

_SCRIPT = Path(__file__).with_name("converter.py")
_DECODER = json.JSONDecoder(parse_int=NumberCell, parse_float=NumberCell, parse_constant=str)
_LONGEST_LINE = 2**24  # Room for a row at its limit, with every character escaped.
_OUT_OF_ROOM = (b"MemoryError", b"memory allocation", b"exceed", b"File too large")


def converted_sheets(source: ByteSource, wanted: str) -> list[Table]:
    book = _ConvertedBook(source)
    return [_ConvertedSheet(book, place) for place in chosen_sheets(book.names, book.visible, wanted)]


class _ConvertedBook:
    def __init__(self, source: ByteSource) -> None:
        # The file has no name on disk, so not even a killed process leaves the rows behind.
        self.file = TemporaryFile()  # noqa: SIM115
        finalize(self, self.file.close)
        self._convert(source)
        self.size = self.file.seek(0, 2)
        self.names: list[str] = []
        self.visible: list[bool] = []
        self.offsets: list[int] = []  # Where each sheet's rows begin in the file.
        self.file.seek(0)
        while text := self.file.readline(_LONGEST_LINE):
            if not text.endswith(b"\n"):
                raise _too_large()
            if text.startswith(b"{"):
                sheet = json.loads(text)
                self.names.append(sheet["name"])
                self.visible.append(sheet["visible"])
                self.offsets.append(self.file.tell())

    def _convert(self, source: ByteSource) -> None:
        if not find_spec("resource"):  # Without it, the script cannot cap its memory.
            raise FileError(_("XLS, XLSB and ODS cannot be read on Windows. Save the file as XLSX or CSV."))
        if source.size > limits.CONVERSION_BYTES:
            raise _too_large()
        caps = [str(limits.CONVERSION_BYTES), str(limits.CONVERSION_SECONDS)]
        with TemporaryFile() as workbook:
            workbook.writelines(source.chunks())
            workbook.seek(0)
            done = subprocess.run(
                [sys.executable, "-P", _SCRIPT, *caps],
                stdin=workbook,
                stdout=self.file,
                stderr=subprocess.PIPE,
                # Rust can hang if it runs out of memory while it prints a backtrace.
                env=os.environ | {"RUST_BACKTRACE": "0"},
            )
        if done.returncode < 0 or any(sign in done.stderr for sign in _OUT_OF_ROOM):
            raise _too_large()
        if done.returncode:  # calamine gives one error for all of these causes.
            raise FileError(
                _(
                    "The workbook cannot be read: it is damaged, has a password or has too many cells. "
                    "Save it as XLSX or CSV, without a password."
                )
            )


class _ConvertedSheet(Sheet):
    def __init__(self, book: _ConvertedBook, place: int) -> None:
        super().__init__(book.names, place)
        self._book = book
        self._offset = book.offsets[place]

    def rows(self, log: ReadLog) -> Iterator[Line]:
        file, offset = self._book.file, self._offset
        while True:
            file.seek(offset)  # Another scan may have moved it.
            text = file.readline()
            if not text.startswith(b"["):
                return
            offset += len(text)
            line, cells = _DECODER.decode(text.decode())
            check_size(line, cells)
            if not int(line) % 1024:
                log.advance(offset / self._book.size)
            if "".join(cells).strip():
                yield int(line), cells


def _too_large() -> FileError:
    return FileError(
        _(
            "The workbook needs over the limit of %(limit)s MiB of memory or %(seconds)s seconds. "
            "One cell far from the others can cause this. Save it as XLSX or CSV."
        )
        % {"limit": limits.CONVERSION_BYTES // 2**20, "seconds": limits.CONVERSION_SECONDS}
    )
