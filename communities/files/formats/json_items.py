"""The items of a JSON or JSON Lines file, one at a time, each with the line on which it begins."""

import json
import re
from collections.abc import Iterator
from io import TextIOWrapper
from typing import Any

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.fields import recognised
from communities.files.formats.sizes import too_large
from communities.files.formats.table import BrokenRow, Number, Unusable
from communities.files.options import FileError

Items = Iterator[tuple[int, Any]]

_ENVELOPES = ("items", "data", "records", "results", "rows", "feedback", "reviews", "ratings")
_SPACE = re.compile(r"[\s\ufeff]*")
_DECODER = json.JSONDecoder(
    parse_int=Number,
    parse_float=Number,
    parse_constant=lambda name: None if name == "NaN" else Unusable(name),
    strict=False,
)


def items(stream: TextIOWrapper) -> Items:
    """Read lists, objects that wrap a list, and bare records, in any sequence."""
    cursor = _Cursor(stream)
    line_by_line = cursor.has_a_record_a_line()
    while mark := cursor.peek():
        line = cursor.line
        if line_by_line:
            yield line, cursor.value_within_line()
        elif mark == "[":
            yield from _list(cursor)
        elif cursor.at_record():
            yield line, cursor.value()
        else:
            yield from _envelope(cursor)


def _list(cursor: "_Cursor") -> Items:
    cursor.take("[")
    while cursor.peek() != "]":
        yield cursor.line, cursor.value()
        if cursor.peek() != "]":
            cursor.take(",")
    cursor.take("]")


def _envelope(cursor: "_Cursor") -> Items:
    line, found = cursor.line, False
    cursor.take("{")
    while cursor.peek() != "}":
        key = cursor.value()
        cursor.take(":")
        if cursor.peek() == "[" and str(key).lower() in _ENVELOPES:
            if found:
                raise FileError(
                    _("Line %(line)s: the JSON object has a second list of records.") % {"line": cursor.line}
                )
            found = True
            yield from _list(cursor)
        else:
            cursor.value()
        if cursor.peek() != "}":
            cursor.take(",")
    cursor.take("}")
    if not found:
        raise FileError(
            _('Line %(line)s: the JSON object has no list of records. Put them under "items".')
            % {"line": line}
        )


def _is_record(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    plain = [key for key, inner in value.items() if isinstance(inner, str)]
    lists = [key for key, inner in value.items() if isinstance(inner, list)]
    wraps = any(key.lower() in _ENVELOPES or len(plain) < 2 for key in lists)
    return not wraps or {"value", "time"} <= recognised(plain)


class _MoreFollows(json.JSONDecodeError):
    pass


class _Cursor:
    """A window on the text that always holds a whole item, if that item is within the limit."""

    def __init__(self, stream: TextIOWrapper) -> None:
        self._stream = stream
        self._text = ""
        self._at = 0
        self._ended = False
        self.line = 1

    def peek(self) -> str:
        """Move to the next character that is not white space, and return it."""
        while True:
            if not self._ended and len(self._text) - self._at <= limits.ROW_CHARACTERS:
                more = self._stream.read(limits.ROW_CHARACTERS)
                self._text, self._at, self._ended = self._text[self._at :] + more, 0, not more
                continue
            space = _SPACE.match(self._text, self._at)
            if not space or space.end() == self._at:
                return self._text[self._at : self._at + 1]
            self._move(space.end())

    def take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self._malformed(_("Expecting %(mark)s") % {"mark": repr(mark)}, self._at)
        self._at += 1

    def value(self) -> Any:
        self.peek()
        try:
            value, end = self._decode(self._text, self._at)
        except json.JSONDecodeError as error:
            runs_on = error.pos - self._at > limits.ROW_CHARACTERS or error.msg.startswith("Unterminated")
            if runs_on and not self._ended:
                raise self._too_long() from None
            raise self._malformed(error.msg, error.pos) from None
        self._move(end)
        return value

    def value_within_line(self) -> Any:
        """A broken line spoils only itself, unless it shows that the file was cut short."""
        stop = self._text.find("\n", self._at)
        if stop < 0:
            return self.value()
        if stop - self._at > limits.ROW_CHARACTERS:
            raise self._too_long()
        text, self._at = self._text[self._at : stop], stop
        try:
            return self._decode_line(text)
        except json.JSONDecodeError as error:
            return BrokenRow(_("is not valid JSON: %(cause)s") % {"cause": error.msg.removesuffix(" at")})

    def at_record(self) -> bool:
        try:
            return _is_record(_DECODER.raw_decode(self._text, self._at)[0])
        except (json.JSONDecodeError, RecursionError):
            return False

    def has_a_record_a_line(self) -> bool:
        """Judge by the first two lines, so that a broken first record is no more than a bad row."""
        if self.peek() != "{":
            return False
        for text in self._text[self._at :].split("\n", 2)[:2]:
            try:
                return _is_record(self._decode_line(text))
            except json.JSONDecodeError as error:
                if isinstance(error, _MoreFollows) or "[" in text or text.rstrip().endswith("{"):
                    return False
        return False

    def _decode_line(self, text: str) -> Any:
        value, end = self._decode(text, 0)
        if text[end:].strip() not in ("", ","):
            raise _MoreFollows(_("More follows the record"), text, end)
        return value

    def _decode(self, text: str, start: int) -> tuple[Any, int]:
        try:
            value, end = _DECODER.raw_decode(text, start)
        except RecursionError:
            raise self._too_deep() from None
        if end - start > limits.ROW_CHARACTERS:
            raise self._too_long()
        if text.count("{", start, end) + text.count("[", start, end) > limits.NESTING:
            level = [value]
            for _depth in range(limits.NESTING):
                level = [inner for outer in level for inner in _children(outer)]
            if any(isinstance(inner, dict | list) for inner in level):
                raise self._too_deep()
        return value, end

    def _move(self, to: int) -> None:
        self.line += self._text.count("\n", self._at, to)
        self._at = to

    def _too_long(self) -> FileError:
        return too_large(
            _("Line %(line)s: the JSON record is over the limit of %(limit)s characters."),
            self.line,
            limits.ROW_CHARACTERS,
        )

    def _too_deep(self) -> FileError:
        return too_large(
            _("Line %(line)s: the JSON's nesting is over the limit of %(limit)s levels."),
            self.line,
            limits.NESTING,
        )

    def _malformed(self, cause: str, at: int) -> FileError:
        line = self.line + self._text.count("\n", self._at, at)
        if cause.startswith("Unterminated") or (self._ended and not self._text[at:].strip()):
            return FileError(
                _("Line %(line)s: the JSON stops in the middle, so the file is cut short.") % {"line": line}
            )
        return FileError(
            _("Line %(line)s is not valid JSON: %(cause)s.")
            % {"line": line, "cause": cause.removesuffix(" at")}
        )


def _children(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []
