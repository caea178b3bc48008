"""Find the lists of objects in a JSON file, and which of them look like feedback."""

import re
from collections import Counter
from collections.abc import Iterator

from communities.files import limits
from communities.files.formats.choice import looks_like_feedback, named_like_feedback
from communities.files.formats.json_cursor import JsonCursor
from communities.files.formats.json_items import ENVELOPES, is_record, joined, labels_of
from communities.files.options import FileError, ReadOptions

TOP = ""  # The path of the records that are inside no object.
_SAMPLE = 200  # How many objects of each list are looked into.
_MOST_LISTS = 200


def tidy_path(given: str) -> str:
    """Normalise the path of a JSON list, as given with --list, to lower-case keys joined by dots.

    The jq, JSONPath and JSON Pointer notations are accepted: `$.Data[*].reviews` gives `data.reviews`.
    """
    return re.sub(r"\[\*?\]", "", given.strip()).removeprefix("$").replace("/", ".").strip(".").lower()


class ListSurvey:
    def __init__(self, cursor: JsonCursor, options: ReadOptions, *, whole: bool) -> None:
        self.lists: dict[str, set[str]] = {}  # By path, the labels of the list's first objects.
        self.usual: list[str] = []  # The paths that json_items.items reads without being told.
        self.error: FileError | None = None  # What ended the survey early.
        self.is_one_object = cursor.peek() == "{"
        self._cursor = cursor
        self._options = options
        self._sought = tidy_path(options.list_path or "")
        self._seen: Counter[str] = Counter()
        try:
            # A long list at the top is the whole file. Any other may have more lists after it.
            for path in self._top_values():
                if not self._sought and (path == TOP or (not whole and self._is_rated(path))):
                    break
        except FileError as error:
            self.error = error
        self.rated = [path for path in self.lists if self._is_rated(path)]

    def _is_rated(self, path: str) -> bool:
        return looks_like_feedback(self.lists.get(path, ()), self._options)

    def _top_values(self) -> Iterator[str]:
        """Walk through the JSON file, recording its lists of objects and their keys.

        Yields a list's path once `_SAMPLE` of its elements have been seen, so that the caller can stop early.
        """
        count = 0
        while mark := self._cursor.peek():
            count += 1
            self.is_one_object &= count == 1
            if mark == "{" and not is_record(self._cursor.object_ahead()):
                for key in self._cursor.keys():  # noqa: SIM118
                    if self._cursor.peek() == "[" and key.lower() in ENVELOPES and key not in self.usual:
                        self.usual.append(key)
                    yield from self._value(joined(TOP, key))
            else:
                if TOP not in self.usual:
                    self.usual.append(TOP)
                yield from self._element(TOP)
            if count == _SAMPLE:
                yield TOP

    def _value(self, path: str) -> Iterator[str]:
        mark = self._cursor.peek()
        if mark == "{":
            for key in self._cursor.keys():  # noqa: SIM118
                yield from self._value(joined(path, key))
        elif mark == "[":
            empty = True
            for _element in self._cursor.elements():
                empty = False
                yield from self._element(path)
            if empty and (path in self.usual or named_like_feedback(path.rpartition(".")[2])):
                self._add(path, [])
        else:
            self._cursor.value()

    def _element(self, path: str) -> Iterator[str]:
        if self._seen[path] >= _SAMPLE and not self._leads_to_sought(path):
            self._cursor.skip()
            return
        if self._cursor.peek() == "{":
            self._add(path, labels_of(self._cursor.object_ahead() or {}))
        yield from self._value(path)
        if path in self.lists or path == TOP:
            self._seen[path] += 1
            if self._seen[path] == _SAMPLE:
                yield path

    def _leads_to_sought(self, path: str) -> bool:
        """Whether the list that --list names has not been found yet, and may be inside the list at `path`."""
        if not self._sought or any(found.lower() == self._sought for found in self.lists):
            return False
        return path == TOP or self._sought.startswith(path.lower() + ".")

    def _add(self, path: str, labels: list[str]) -> None:
        if path in self.lists or len(self.lists) < _MOST_LISTS or path.lower() == self._sought:
            known = self.lists.setdefault(path, set())
            known.update(labels[: limits.COLUMNS - len(known)])
