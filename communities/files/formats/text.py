"""Detecting a text file's encoding, and opening the file as a stream of characters."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from typing import BinaryIO, cast

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from communities.files import limits
from communities.files.formats.decoding import (
    REPLACE_STRAY_BYTES,
    Damage,
    find_damage,
    looks_western,
    wrong_encoding,
)
from communities.files.formats.source import ByteSource
from communities.files.log import ReadLog
from communities.files.options import FileError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class TextFile:
    """A text file whose encoding comes from a byte-order mark, else from --encoding, else from its bytes."""

    def __init__(self, source: ByteSource, encoding: str, log: ReadLog) -> None:
        self._source = source
        start = source.start(4096)
        self._mark = next((mark for mark in _MARKS if start.startswith(mark)), b"")
        given = _checked(encoding)
        declared = _MARKS.get(self._mark) or given or _unmarked_utf16(start)
        self.encoding = declared or "utf-8"
        if given and not self.encoding.startswith(given.removesuffix("-sig")):
            log.note(
                _("--encoding was not used, because the file marks itself as %(encoding)s.")
                % {"encoding": self.encoding}
            )
        elif declared and not self._mark and not given:
            log.note(
                _("The encoding is taken to be %(encoding)s, from the file's zero bytes.")
                % {"encoding": declared}
            )
        damage = find_damage(source, self.encoding, len(self._mark))
        if damage and not declared and looks_western(source):
            western = find_damage(source, "windows-1252")
            if not western or western.is_slight:
                log.note(
                    _(
                        "Line %(line)s is not UTF-8, so the file is read as Windows-1252. "
                        "If accented letters look wrong, give --encoding."
                    )
                    % {"line": damage.line}
                )
                self.encoding, damage = "windows-1252", western
        if damage:
            self._accept(damage, encoding if given and not self._mark else self.encoding, log)

    def _accept(self, damage: Damage, name: str, log: ReadLog) -> None:
        """Handle bytes that are invalid in the chosen encoding, which messages call `name`.

        A few only add a note for the user. FileError is raised if there are many, or if the file is more
        likely in another encoding.
        """
        if self._mark and damage.count > limits.STRAY_CHARACTERS:
            raise FileError(
                _("The file is damaged from line %(line)s on. Export it again.") % {"line": damage.line}
            )
        # A byte-order mark leaves no other encoding to try.
        if not self._mark and (not damage.is_slight or not find_damage(self._source, "utf-8")):
            raise wrong_encoding(self._source, name, damage.line)
        log.note(
            ngettext(
                "Line %(line)s: %(count)s character is not valid %(encoding)s, and may be read wrongly.",
                "From line %(line)s: %(count)s characters are not valid %(encoding)s, "
                "and may be read wrongly.",
                damage.count,
            )
            % {"count": f"{damage.count:,}", "encoding": name, "line": damage.line}
        )

    @contextmanager
    def open(self) -> Iterator[TextIOWrapper]:
        """Open the file as text, without any byte-order mark and with every line ending as a line feed."""
        with self._source.open() as file:
            file.seek(len(self._mark))
            with TextIOWrapper(file, self.encoding, REPLACE_STRAY_BYTES) as stream:
                yield stream

    def done(self, stream: TextIOWrapper) -> float:
        """Return the share of the file, from 0 to 1, that `stream` has read so far."""
        return cast(BinaryIO, stream.buffer).tell() / max(self._source.size, 1)


def _checked(encoding: str) -> str:
    if not encoding:
        return ""
    try:
        "a".encode(encoding, "replace")
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise FileError(
            _("--encoding %(encoding)s is unknown. Try utf-8, utf-16 or windows-1252.")
            % {"encoding": repr(encoding)},
            "encoding",
        ) from None


def _unmarked_utf16(start: bytes) -> str:
    """Detect UTF-16 without a byte-order mark, and return its encoding name or "".

    Every second byte of its Latin letters and digits is zero.
    """
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 8:
        return ""
    if min(even, odd) > max(even, odd) / 4:
        raise FileError(_("The file is not text, or its encoding must be named with --encoding."), "encoding")
    return "utf-16-le" if odd > even else "utf-16-be"
