"""The XML files inside an XLSX workbook, which is a zip. They are read as a stream and within limits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.parsers import expat
from zipfile import ZipFile

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.source import ByteSource, check_member, open_zip
from communities.files.options import FileError

_CHUNK = 2**14
_LONGEST_ELEMENT = 2**21


@contextmanager
def open_workbook(source: ByteSource) -> Iterator[ZipFile]:
    with open_zip(source) as archive:
        try:
            yield archive
        except (LookupError, ValueError, expat.ExpatError) as error:
            raise FileError(_("The workbook is damaged or cut short. Save it again.")) from error


def parse(
    archive: ZipFile,
    name: str,
    limit: int,
    start: Callable[[str, dict[str, str], str], None],
    end: Callable[[str, str, str], None] | None = None,
) -> Iterator[float]:
    """Parse one XML file, calling `start(tag, attributes, parent)` and `end(tag, text, parent)`.

    After each chunk it yields the share of the file that is done.
    """
    part = archive.getinfo(name)
    if part.file_size > limit:
        raise FileError(
            _("The workbook's %(name)s is over the limit of %(limit)s bytes. Save the sheet as CSV.")
            % {"name": name, "limit": f"{limit:,}"}
        )
    check_member(part)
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
                    % {"limit": f"{limits.ROW_CHARACTERS:,}"}
                )
            yield stream.tell() / part.file_size
        parser.Parse(b"", True)
        yield 1.0


def elements(archive: ZipFile, name: str, *wanted: str) -> list[tuple[str, dict[str, str]]]:
    """Find elements in `name`, one of a workbook's small XML files, such as its list of sheets.

    Each of `wanted` has the form `parent/tag`. The result has (`parent/tag`, attributes) for each match.
    """
    found = []

    def start(tag: str, attributes: dict[str, str], parent: str) -> None:
        if (place := f"{parent}/{tag}") in wanted:
            found.append((place, {key.rpartition(":")[2]: value for key, value in attributes.items()}))

    for _done in parse(archive, name, limits.INDEX_BYTES, start):
        pass
    return found
