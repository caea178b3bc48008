"""Tell a file's format from its content, whatever its name."""

import re

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.files.formats.converted import converted_sheets
from communities.files.formats.delimited import Delimited
from communities.files.formats.json_table import JsonTable
from communities.files.formats.source import ByteSource, check_unpacked, open_zip
from communities.files.formats.table import Table
from communities.files.formats.text import TextFile
from communities.files.formats.xlsx import XLSX_INDEX, xlsx_sheets
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_XLS = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {XLSX_INDEX, "xl/workbook.bin", "META-INF/manifest.xml"}  # XLSX, XLSB and ODS.
_OTHER_ARCHIVE = re.compile(
    rb"PK\x03\x04|PK\x05\x06|\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd"
    rb"|.{257}ustar(\x0000|  \0)",
    re.DOTALL,
)
_OTHER_FORMATS = {
    b"%PDF": gettext_lazy("The file is a PDF."),
    b"\x89PNG": gettext_lazy("The file is a picture."),
    b"\xff\xd8\xff": gettext_lazy("The file is a picture."),
    b"SQLite format 3": gettext_lazy("The file is an SQLite database."),
    b"PAR1\x15": gettext_lazy("The file is a Parquet table."),
}
_JSON = re.compile(r'\{\s*(["\'}]|$)|\[\s*([\[{"\]]|$)')
_WRAPPED_JSON = re.compile(r'((```|//|/\*|#).*\n\s*)+(\{\s*"|\[\s*\{)')
_MARKUP = re.compile(r"<(\?xml|!doctype|html|table)", re.IGNORECASE)


def is_plain_zip(source: ByteSource) -> bool:
    """Whether the file is an ordinary zip archive, and not an XLSX, XLSB or ODS workbook (also zips)."""
    return source.start(4) in _ZIP and not _workbook_parts(source)


def tables_in(pages: list[ByteSource], options: ReadOptions, log: ReadLog, *, whole: bool) -> list[Table]:
    """Detect a file's format and return its tables.

    `pages` usually holds just that file. A JSON export that is split over several files has one entry for
    each, in order.
    """
    source = pages[0]
    start = source.start(512)
    parts = _workbook_parts(source) if start.startswith(_ZIP) else set()
    if parts or start.startswith(_XLS):
        _note_unused_list(options, log)
        return (xlsx_sheets if XLSX_INDEX in parts else converted_sheets)(source, options.sheet)
    if _OTHER_ARCHIVE.match(start):
        raise FileError(
            _("The file is an archive other than one zip or gzip. Unpack it, and import the export itself.")
        )
    for mark, finding in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise _other_format(str(finding))
    if options.sheet:
        log.note(_("--sheet has no effect, because the file is not a workbook."))
    texts = [TextFile(page, options.encoding, log) for page in pages]
    with texts[0].open() as stream:
        opening = stream.read(65_536).lstrip()
    if _MARKUP.match(opening):
        raise _other_format(_("The file is HTML or XML."))
    if _JSON.match(opening) or len(texts) > 1:
        return [JsonTable(texts, options, log, whole=whole)]
    if _WRAPPED_JSON.match(opening):
        raise FileError(_("The file has a comment or a code fence above its JSON. Remove it."))
    _note_unused_list(options, log)
    return [Delimited(texts[0])]


def _workbook_parts(source: ByteSource) -> set[str]:
    with open_zip(source) as archive:
        if parts := _WORKBOOK_PARTS.intersection(archive.namelist()):
            check_unpacked(sum(part.file_size for part in archive.infolist()))
    return parts


def _note_unused_list(options: ReadOptions, log: ReadLog) -> None:
    if options.list_path:
        log.note(_("--list has no effect, because the file is not JSON."))


def _other_format(finding: str) -> FileError:
    return FileError(" ".join([finding, _("Save it as CSV, TSV, XLSX, JSON or JSON Lines.")]))
