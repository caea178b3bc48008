"""The XML parts of a workbook's archive, read as a stream and within limits."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.options import FileError

_CHUNK = 2**14
_LONGEST_ELEMENT = 2**21


@contextmanager
def open_archive(path: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            # zipfile never unpacks more of a part than its stated size, so the sizes can be trusted.
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise FileError(
                    _("The workbook unpacks to over the limit of %(limit)s bytes. Save the sheet as CSV.")
                    % {"limit": f"{limits.UNPACKED_BYTES:,}"}
                )
            yield archive
    except (
        BadZipFile,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
        expat.ExpatError,
        zlib.error,
    ) as error:
        raise FileError(_("The workbook is damaged or cut short. Save it again.")) from error


def parse(
    archive: ZipFile,
    name: str,
    limit: int,
    start: Callable[[str, dict[str, str], str], None],
    end: Callable[[str, str, str], None] | None = None,
) -> Iterator[float]:
    """Call `start(tag, attributes, parent)` and `end(tag, text, parent)`, pausing to yield the share done."""
    part = archive.getinfo(name)
    if part.file_size > limit:
        raise FileError(
            _("The workbook's %(name)s is over the limit of %(limit)s bytes. Save the sheet as CSV.")
            % {"name": name, "limit": f"{limit:,}"}
        )
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise BadZipFile("no spreadsheet writes this compression, and zipfile unpacks it without a bound")
    tags = [""]
    text: list[str] = []
    since_tag = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal since_tag
        since_tag = 0
        if len(tags) > limits.NESTING:
            raise ValueError("nested deeper than any spreadsheet writes")
        if ":" in tag:
            tag = tag.partition(":")[2]
        text.clear()
        start(tag, attributes, tags[-1])
        tags.append(tag)

    def closed(_tag: str) -> None:
        tag = tags.pop()
        if end:
            end(tag, "".join(text), tags[-1])
        text.clear()

    def refuse_doctype(*_declaration: object) -> None:
        raise ValueError("a document type could declare entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, refuse_doctype
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk)
            since_tag += len(chunk)
            if since_tag > _LONGEST_ELEMENT:
                raise FileError(
                    _("The workbook has a cell over the limit of %(limit)s characters.")
                    % {"limit": f"{limits.CELL_CHARACTERS:,}"}
                )
            yield stream.tell() / part.file_size
        parser.Parse(b"", True)
        yield 1.0


def elements(archive: ZipFile, name: str, *wanted: str) -> list[tuple[str, dict[str, str]]]:
    """The wanted elements of a small part, each as `parent/tag` with its attributes."""
    found = []

    def start(tag: str, attributes: dict[str, str], parent: str) -> None:
        if (place := f"{parent}/{tag}") in wanted:
            found.append((place, {key.rpartition(":")[2]: value for key, value in attributes.items()}))

    for _done in parse(archive, name, limits.INDEX_BYTES, start):
        pass
    return found
