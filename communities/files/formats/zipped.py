"""Finding the file that holds the ratings among the files in a zip."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import IO
from weakref import finalize
from zipfile import ZipInfo

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.choice import looks_like_feedback, named_like_feedback
from communities.files.formats.detect import tables_in
from communities.files.formats.source import (
    ByteSource,
    check_member,
    check_unpacked,
    damage_refused,
    open_zip,
    too_many_members,
    without_gzip,
)
from communities.files.formats.table import Table, listing
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions

_DATA = re.compile(r"\.(csv|tsv|tab|txt|dat|json|jsonl|ndjson|xls[xmb]?|ods)(\.gz)?$", re.IGNORECASE)
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$)")
# What follows the name of a JSON export's later pages: a page number, or a long token as in Google Takeout.
_PAGE = re.compile(
    r"[-_ ](?:(?i:page|part)[-_ ]?\d+|(?=[\w-]{,40}[a-z])[A-Z][A-Z0-9][\w-]{18,200})(?=\.json$)"
)


def zipped_tables(source: ByteSource, options: ReadOptions, log: ReadLog, *, whole: bool) -> list[Table]:
    """Choose one file in a zip, and return its tables.

    The file is the one that the --sheet option names, or else the only one that looks like feedback. If
    several do, FileError asks the user to choose.
    """
    exports = _exports(source)
    names, sheet = _named(list(exports), options.sheet)
    if not names:
        names = [name for name in exports if _DATA.search(name)] or list(exports)
    if len(names) > limits.ZIP_MEMBERS:
        raise too_many_members()
    unpacked = 0
    for name in names:
        for place, page in enumerate(exports[name]):
            check_unpacked(unpacked + page.size)
            exports[name][place] = page = without_gzip(page)
            unpacked += page.size
    check_unpacked(unpacked)
    options = replace(options, sheet=sheet)
    name = names[0] if len(names) == 1 else _likeliest({name: exports[name] for name in names}, options)
    log.note(_note(name, len(exports[name]), [other for other in exports if other != name]))
    tables = tables_in(exports[name], options, log, whole=whole)
    for table in tables:
        table.part = f"{name}/{table.part}" if table.part else name
        sheet = table.chosen_by.get("sheet", "")
        table.chosen_by = {**table.chosen_by, "sheet": f"{name}/{sheet}" if sheet else name}
    return tables


def _exports(source: ByteSource) -> dict[str, list[ByteSource]]:
    """Return the zip's files by name, leaving out hidden and empty ones.

    Each value is a list, because a JSON export may be split into `reviews-page1.json`, `reviews-page2.json`
    and so on. Such files are grouped under the name of the first.
    """
    stack = ExitStack()
    archive = stack.enter_context(open_zip(source))

    @contextmanager
    def open_member(member: ZipInfo) -> Iterator[IO[bytes]]:
        check_member(member)
        with damage_refused(), archive.open(member) as stream:
            yield stream

    finalize(open_member, stack.close)  # The zip stays open for as long as a member can be read.
    pages: dict[str, list[ZipInfo]] = {}
    for member in sorted(archive.infolist(), key=lambda member: (len(member.filename), member.filename)):
        if member.file_size and not _HIDDEN.search(member.filename):
            pages.setdefault(_PAGE.sub("", member.filename), []).append(member)
    if not pages:
        raise FileError(_("The zip is empty."))
    return {
        members[0].filename: [ByteSource(partial(open_member, each), each.file_size) for each in members]
        for members in pages.values()
    }


def _named(names: list[str], wanted: str) -> tuple[list[str], str]:
    """Split --sheet, given as FILE or FILE/SHEET, into the zip's matching files and the sheet's name."""
    file, _slash, sheet = wanted.rpartition("/")
    for given, rest in ((wanted, ""), (file, sheet)):
        found = [name for name in names if name == given]
        if found := found or [name for name in names if f"/{name}".lower().endswith(f"/{given}".lower())]:
            return found, rest
    if wanted and not any(re.search(r"\.(xls.?|ods)$", name, re.IGNORECASE) for name in names):
        raise _choose(names)
    return [], wanted


def _likeliest(exports: dict[str, list[ByteSource]], options: ReadOptions) -> str:
    found = [name for name, pages in exports.items() if _holds_feedback(pages[0], options)] or list(exports)
    found = [name for name in found if named_like_feedback(PurePosixPath(name).name)] or found
    if len(found) > 1:
        raise _choose(found)
    return found[0]


def _holds_feedback(source: ByteSource, options: ReadOptions) -> bool:
    try:
        return any(
            looks_like_feedback(labels, options)
            for table in tables_in([source], options, ReadLog(), whole=False)
            for labels in ([table.labels] if table.labels else [cells for _line, cells in table.head()])
        )
    except FileError as error:
        # A file that only needs an option may well be the export.
        return error.option in ("encoding", "list_path")


def _choose(names: list[str]) -> FileError:
    return FileError(
        _("Name one of the zip's files with --sheet: %(files)s.") % {"files": listing(names)}, "sheet"
    )


def _note(name: str, pages: int, others: list[str]) -> str:
    note = (
        _("The zip's file %(name)s is read.")
        if pages == 1
        else _("The zip's file %(name)s is read with its later pages, %(pages)s files with lines counted on.")
    ) % {"name": repr(name), "pages": pages}
    if others:
        note += " " + _("Other files are not: %(files)s. Choose one with --sheet.") % {
            "files": listing([repr(other) for other in others])
        }
    return note
