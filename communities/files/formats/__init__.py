"""Tell a file's format from its content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.files import limits
from communities.files.formats.delimited import Delimited
from communities.files.formats.json_table import JsonTable
from communities.files.formats.table import Table
from communities.files.formats.text import Text
from communities.files.formats.workbook import sheets
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": gettext_lazy("The file is an old Excel workbook (.xls), or one with a password."),
    b"\x1f\x8b": gettext_lazy("The file is compressed with gzip."),
    b"%PDF": gettext_lazy("The file is a PDF."),
    b"\x89PNG": gettext_lazy("The file is a picture."),
    b"\xff\xd8\xff": gettext_lazy("The file is a picture."),
    b"SQLite format 3": gettext_lazy("The file is an SQLite database."),
}
_JSON = re.compile(r'\{\s*(["\'}]|$)|\[\s*([\[{"\]]|$)')
_WRAPPED_JSON = re.compile(r'((```|//|/\*|#).*\n\s*)+(\{\s*"|\[\s*\{)')
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table)", re.IGNORECASE)


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(
            _("The file cannot be read: %(reason)s.") % {"reason": error.strerror or error}
        ) from error


def open_tables(path: Path, options: ReadOptions, report: ReadLog, *, whole: bool = True) -> list[Table]:
    """The tables that may hold the feedback: one, except in a workbook. Never an empty list."""
    size = path.stat().st_size
    if not path.is_file():
        raise FileError(_("This is not a regular file. A folder or a pipe cannot be read."))
    if size > limits.FILE_BYTES:
        raise FileError(
            _("The file is over the limit of %(limit)s bytes. Split it.")
            % {"limit": f"{limits.FILE_BYTES:,}"}
        )
    with path.open("rb") as file:
        start = file.read(16)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return sheets(path, options.sheet)
    for mark, finding in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise _other_format(str(finding))
    if options.sheet:
        report.note(_("--sheet has no effect, because the file is not a workbook."))
    text = Text(path, options.encoding, report)
    with text.open() as stream:
        opening = stream.read(65_536).lstrip()
    if _MARKUP.match(opening):
        raise _other_format(_("The file is HTML or XML."))
    if _JSON.match(opening):
        return [JsonTable(text, report, whole=whole)]
    if _WRAPPED_JSON.match(opening):
        raise FileError(_("The file has a comment or a code fence above its JSON. Remove it."))
    return [Delimited(text)]


def _other_format(finding: str) -> FileError:
    return FileError(" ".join([finding, _("Save it as CSV, TSV, XLSX, JSON or JSON Lines.")]))
