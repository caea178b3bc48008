"""Settle a text file's encoding, and check that the whole file keeps to it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO, cast

from django.utils.translation import gettext as _

from communities.files.log import ReadLog
from communities.files.options import FileError

_CHUNK = 2**18
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")


class Text:
    def __init__(self, path: Path, encoding: str, report: ReadLog) -> None:
        self.path = path
        self.size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(4096)
        self._mark = next((mark for mark in _MARKS if start.startswith(mark)), b"")
        given = _checked(encoding)
        declared = _MARKS.get(self._mark) or given or _unmarked_utf16(start)
        self.encoding = declared or "utf-8"
        if given and not self.encoding.startswith(given.removesuffix("-sig")):
            report.note(
                _("--encoding was not used, because the file marks itself as %(encoding)s.")
                % {"encoding": self.encoding}
            )
        elif declared and not self._mark and not given:
            report.note(
                _("The encoding is taken to be %(encoding)s, from the file's zero bytes.")
                % {"encoding": declared}
            )
        line = self._undecodable_line()
        if line and not declared and self._looks_western():
            self.encoding = "windows-1252"
            if not self._undecodable_line():
                report.note(
                    _(
                        "Line %(line)s is not UTF-8, so the file is read as Windows-1252. "
                        "If accented letters look wrong, give --encoding."
                    )
                    % {"line": line}
                )
                return
        if line:
            raise FileError(
                _(
                    "Line %(line)s is not valid %(encoding)s text. Save the file as UTF-8, or name its "
                    "encoding with --encoding, such as windows-1252 or windows-1251."
                )
                % {"line": line, "encoding": declared or "utf-8"},
                "encoding",
            )

    @contextmanager
    def open(self) -> Iterator[TextIOWrapper]:
        """The text after any byte-order mark, with every line ending as a line feed."""
        with self.path.open("rb") as file:
            file.seek(len(self._mark))
            with TextIOWrapper(file, self.encoding) as stream:
                yield stream

    def done(self, stream: TextIOWrapper) -> float:
        return cast(BinaryIO, stream.buffer).tell() / max(self.size, 1)

    def _chunks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            file.seek(len(self._mark))
            while chunk := file.read(_CHUNK):
                yield chunk

    def _undecodable_line(self) -> int | None:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        feeds = returns = 0
        try:
            for chunk in self._chunks():
                text = decoder.decode(chunk)
                feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
            decoder.decode(b"", final=True)
        except UnicodeError as error:
            text = ""
            if isinstance(error, UnicodeDecodeError):
                text = error.object[: error.start].decode(self.encoding, "replace")
            return 1 + max(feeds + text.count("\n"), returns + text.count("\r"))
        return None

    def _looks_western(self) -> bool:
        """Western text has accents here and there. Other scripts, and damaged UTF-8, have them in runs."""
        western = other = 0
        for chunk in self._chunks():
            for run in _HIGH_RUN.findall(chunk):
                if len(run) > 3 or run.decode("utf-8", "ignore"):
                    other += 1
                else:
                    western += 1
            if western + other > 100_000:
                break
        return western > 2 * other


def _checked(encoding: str) -> str:
    if not encoding:
        return ""
    try:
        "a".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise FileError(
            _("--encoding %(encoding)s is unknown. Try utf-8, utf-16 or windows-1252.")
            % {"encoding": repr(encoding)},
            "encoding",
        ) from None


def _unmarked_utf16(start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 8:
        return ""
    if min(even, odd) > max(even, odd) / 4:
        raise FileError(_("The file is not text, or its encoding must be named with --encoding."), "encoding")
    return "utf-16-le" if odd > even else "utf-16-be"
