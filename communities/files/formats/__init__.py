"""Readers for the file formats: CSV, JSON, spreadsheets, and zip or gzip archives of them.

Each turns a file's bytes into tables of text cells. Other modules decide what the columns mean.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.detect import is_plain_zip, tables_in
from communities.files.formats.source import ByteSource, without_gzip
from communities.files.formats.table import Table
from communities.files.formats.zipped import zipped_tables
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions


@contextmanager
def reading() -> Iterator[None]:
    """A context manager that turns an OSError from reading a file into a FileError for the user."""
    try:
        yield
    except OSError as error:
        raise FileError(
            _("The file cannot be read: %(reason)s.") % {"reason": error.strerror or error}
        ) from error


def open_tables(path: Path, options: ReadOptions, log: ReadLog, *, whole: bool = True) -> list[Table]:
    """Open a file and return the tables that may contain the feedback, likeliest first (at least one).

    A preview passes `whole=False`: a JSON file's columns are then taken from its first records only.
    """
    size = path.stat().st_size
    if not path.is_file():
        raise FileError(_("This is not a regular file. A folder or a pipe cannot be read."))
    if size > limits.FILE_BYTES:
        raise FileError(
            _("The file is over the limit of %(limit)s bytes. Split it.")
            % {"limit": f"{limits.FILE_BYTES:,}"}
        )
    source = without_gzip(ByteSource(lambda: path.open("rb"), size))
    if is_plain_zip(source):
        return zipped_tables(source, options, log, whole=whole)
    return tables_in([source], options, log, whole=whole)
