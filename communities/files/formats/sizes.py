"""The size checks and errors for a row that is too large, which every format shares."""

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.options import FileError


def check_size(line: int, cells: list[str]) -> None:
    if len(cells) > limits.COLUMNS:
        raise wide_row(line)
    if sum(map(len, cells)) > limits.ROW_CHARACTERS:
        raise long_row(line)


def too_large(message: str, line: int, limit: int) -> FileError:
    """Build the FileError for an exceeded limit. `message` is translated, and takes `line` and `limit`."""
    return FileError(message % {"line": line, "limit": f"{limit:,}"})


def wide_row(line: int) -> FileError:
    return too_large(
        _("Line %(line)s: the row is over the limit of %(limit)s columns."), line, limits.COLUMNS
    )


def long_row(line: int) -> FileError:
    return too_large(
        _("Line %(line)s: the row is over the limit of %(limit)s characters."), line, limits.ROW_CHARACTERS
    )
