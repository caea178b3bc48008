"""Checking whether a file's bytes are valid in a text encoding, and suggesting others if they are not."""

import codecs
import re
from dataclasses import dataclass
from itertools import chain
from typing import cast

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.files import limits
from communities.files.formats.source import ByteSource
from communities.files.options import FileError

_COMMON = {
    "utf-8": gettext_lazy("any language"),
    "windows-1251": gettext_lazy("Cyrillic"),
    "cp932": gettext_lazy("Japanese, Shift JIS"),
    "gb18030": gettext_lazy("simplified Chinese"),
    "big5": gettext_lazy("traditional Chinese"),
    "cp949": gettext_lazy("Korean"),
    "windows-1253": gettext_lazy("Greek"),
    "windows-1252": gettext_lazy("Western European"),
    "windows-1250": gettext_lazy("Central European"),
    "mac-roman": gettext_lazy("Western European, from a Mac"),
}
_LATIN = ("windows-1252", "windows-1250", "mac-roman")
# Unlike U+FFFD, half a surrogate pair cannot be in the file itself, so it marks the damage beyond doubt.
_DAMAGED = "\udc80"
_MARK_DAMAGE = "oras-mark-damage"
codecs.register_error(_MARK_DAMAGE, lambda error: (_DAMAGED, cast(UnicodeDecodeError, error).end))
REPLACE_STRAY_BYTES = "oras-replace-stray-bytes"  # The error handler with which text is read.
# Without the bytes that are more often left of a UTF-8 letter that was cut in two.
_WESTERN_LETTER = re.compile(rb"[\xc4-\xcf\xd2-\xd6\xda-\xef\xf1-\xf6\xf8-\xfd]")
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
# Shift JIS and Big5 write a character as two bytes, of which the second may be ASCII.
_BYTE_PAIRS = re.compile(rb"(?:[\x81-\xfe][\x40-\xfe]){3,}")
_RARE_IN_WESTERN = re.compile(rb"[\x81-\x83\x86-\x89\x8d\x8f\x90\xa4-\xa6\xa8\xac\xaf]")


@dataclass(frozen=True)
class Damage:
    """A summary of the characters in a file that are invalid in an encoding: their count and first line."""

    count: int
    line: int
    is_slight: bool  # Whether they are few enough to be stray bytes, and no sign of another encoding.


def _replace_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler that decodes an invalid byte as the replacement character, U+FFFD.

    In a UTF-8 file, an invalid byte that is an accented letter in Windows-1252 becomes that letter instead.
    Such bytes come from rows that were pasted in from another file.
    """
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    is_letter = error.encoding == "utf-8" and _WESTERN_LETTER.fullmatch(stray)
    return stray.decode("windows-1252") if is_letter else "\ufffd", error.end


codecs.register_error(REPLACE_STRAY_BYTES, _replace_stray_bytes)


def find_damage(source: ByteSource, encoding: str, skip: int = 0) -> Damage | None:
    decoder = codecs.getincrementaldecoder(encoding)(_MARK_DAMAGE)
    bad = accented = feeds = returns = line = 0
    try:
        for chunk in chain(source.chunks(skip), [b""]):
            text = decoder.decode(chunk, not chunk)
            if not text.isascii():
                if not line and _DAMAGED in text:
                    before = text.partition(_DAMAGED)[0]
                    line = 1 + max(feeds + before.count("\n"), returns + before.count("\r"))
                bad += text.count(_DAMAGED)
                accented += len(text) - len(text.encode("ascii", "ignore")) - text.count(_DAMAGED)
            feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
            if bad > limits.STRAY_CHARACTERS:
                return Damage(bad, line, is_slight=False)
    except UnicodeError:  # UTF-16 and UTF-32, if named without a byte order, need a byte-order mark.
        return Damage(source.size, 1, is_slight=False)
    # Other text is seldom valid UTF-8 by chance, whereas nearly any byte is valid in a code page.
    allowed = max(1, accented) if encoding.startswith("utf-8") else max(3, accented // 50)
    return Damage(bad, line, bad <= max(allowed, max(feeds, returns) // 100)) if bad else None


def looks_western(source: ByteSource) -> bool:
    """Whether a file that is not valid UTF-8 looks like Western European text, such as Windows-1252.

    In such text, non-ASCII bytes stand alone among ASCII letters. In other scripts and in damaged UTF-8, they
    come in runs.
    """
    western = other = high = paired = 0
    for chunk in source.chunks():
        for run in _HIGH_RUN.findall(chunk):
            high += len(run)
            if len(run) > 3 or run.decode("utf-8", "ignore"):
                other += 1
            else:
                western += 1
        paired += sum(len(pairs) for pairs in _BYTE_PAIRS.findall(chunk) if _RARE_IN_WESTERN.search(pairs))
        if western + other > 100_000:
            break
    return western > 2 * other and paired <= high / 2


def wrong_encoding(source: ByteSource, encoding: str, line: int) -> FileError:
    """Build the error for a file that is not in `encoding`, suggesting those that fit, likeliest first."""
    if not find_damage(source, "utf-8"):
        fitting = ["utf-8"]
    else:
        sample = next((chunk for chunk in source.chunks() if not chunk.isascii()), b"")
        western = looks_western(source)
        fitting = [name for name in _COMMON if name != "utf-8" and _reads(source, name)]
        fitting.sort(key=lambda name: ((name in _LATIN) != western, _share_of_symbols(sample, name)))
    choices = ", ".join(f"{name} ({_COMMON[name]})" for name in fitting)
    return FileError(
        _(
            "Line %(line)s is not valid %(encoding)s text. Save the file as UTF-8, or give its own encoding. "
            "These fit its bytes: --encoding %(choices)s."
        )
        % {"line": line, "encoding": encoding, "choices": choices},
        "encoding",
    )


def _reads(source: ByteSource, encoding: str) -> bool:
    damage = find_damage(source, encoding)
    return not damage or (encoding == "windows-1252" and damage.is_slight)


def _share_of_symbols(sample: bytes, encoding: str) -> float:
    """Return the share of non-ASCII characters that are not letters. In the right encoding it is near 0."""
    found = re.findall(r"[^\0-\x7f]", sample.decode(encoding, "replace"))
    return round(sum(not character.isalpha() for character in found) / max(len(found), 1), 1)
