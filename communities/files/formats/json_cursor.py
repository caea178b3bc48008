"""Step through a JSON text that may be too large for memory, and decode one value at a time."""

import json
import re
from collections.abc import Iterator
from io import TextIOWrapper
from typing import Any

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.formats.sizes import too_large
from communities.files.formats.table import BrokenRow, NumberCell, UnusableCell
from communities.files.options import FileError

# Also the stray bytes that joining or padding files leaves: byte-order marks, NULs and DOS's end of file.
_SPACE = re.compile(r"[\s\ufeff\0\x1a]*")
_LIST_OF_OBJECTS = re.compile(r"\[\s*\{")
_DECODER = json.JSONDecoder(
    parse_int=NumberCell,
    parse_float=NumberCell,
    parse_constant=lambda name: None if name == "NaN" else UnusableCell(name),
    strict=False,
)


class _MoreFollows(json.JSONDecodeError):
    """Raised when a line that should hold one JSON value has more text after that value."""


class JsonCursor:
    """A streaming JSON reader that moves through a file and decodes one value at a time.

    It buffers only enough text for the largest allowed record, so the file need not fit in memory.
    """

    def __init__(self, stream: TextIOWrapper, line: int = 1) -> None:
        self._stream = stream
        self._text = ""
        self._at = self._depth = self._steps = 0
        self._ended = False
        self.line = line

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

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self._malformed(_("Expecting %(mark)s") % {"mark": repr(mark)}, self._at)
        self._at += 1

    def value(self) -> Any:
        """Decode the next value, and move past it."""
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
        """Decode the rest of the current line as one JSON Lines record. Return a BrokenRow if it is invalid.

        If the invalid line is the last and has no line break, the file was cut short, and FileError is raised
        instead.
        """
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

    def object_ahead(self) -> dict[str, Any] | None:
        """Decode the next JSON object without moving past it.

        Returns None if the next value is not an object, is invalid, or does not fit in the buffered text.
        """
        if self.peek() != "{":
            return None
        try:
            return _DECODER.raw_decode(self._text, self._at)[0]
        except (json.JSONDecodeError, RecursionError):
            return None

    def skip(self) -> None:
        """Move past the next value, however large it is."""
        mark = self.peek()
        if mark not in ("[", "{"):
            self.value()
            return
        try:
            self._move(_DECODER.raw_decode(self._text, self._at)[1])
        except (json.JSONDecodeError, RecursionError):
            for _entry in self.elements() if mark == "[" else self.keys():
                self.skip()

    def at_list_of_objects(self) -> bool:
        return bool(_LIST_OF_OBJECTS.match(self._text, self._at))

    def elements(self) -> Iterator[None]:
        """Step through the JSON list that comes next, yielding None at the start of each element.

        The caller must consume the element, as with `value` or `skip`, before it asks for the next.
        """
        return self._entries("[", "]")

    def keys(self) -> Iterator[str]:
        """Step through the JSON object that comes next, yielding each key.

        The caller must consume that key's value, as with `value` or `skip`, before it asks for the next.
        """
        for _entry in self._entries("{", "}"):
            key = self.value()
            self._take(":")
            yield str(key)

    def _entries(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        self._depth += 1
        if self._depth > limits.NESTING:
            raise self._too_deep()
        while self.peek() != closing:
            self._steps += 1
            if self._steps > 2 * limits.ROWS:  # Skipped values count towards no other limit.
                raise too_large(
                    _("Line %(line)s: the JSON is over the limit of %(limit)s values."),
                    self.line,
                    2 * limits.ROWS,
                )
            yield
            if self.peek() != closing:
                self._take(",")
        self._take(closing)
        self._depth -= 1

    def first_line_value(self) -> Any:
        """Return the JSON object that fills the first line, or None. This detects the JSON Lines format.

        If the first line is broken, the second is tried. The cursor does not move past either.
        """
        if self.peek() != "{":
            return None
        for text in self._text[self._at :].split("\n", 2)[:2]:
            try:
                return self._decode_line(text)
            except FileError:  # Too long or too deep for a record, but it may wrap a list of them.
                return None
            except json.JSONDecodeError as error:
                if isinstance(error, _MoreFollows) or "[" in text or text.rstrip().endswith("{"):
                    return None
        return None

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
