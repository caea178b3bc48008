"""Tracking the progress of reading a file, and collecting notes about it for the user."""

from collections.abc import Callable, Hashable

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

Recurring = tuple[str, tuple[tuple[str, Hashable], ...]]
"""The key by which a repeated note is counted: its untranslated text and its placeholders' values."""


class ReadLog:
    def __init__(self, progress: Callable[[float], object] | None = None) -> None:
        self._progress = progress
        self._done = 0.0
        self._notes: list[str] = []
        self._counts: dict[Recurring, list[int]] = {}

    def note(self, text: str) -> None:
        self._notes.append(text)

    def count(self, note: str, line: int, **values: Hashable) -> None:
        """Count one occurrence of a note that may apply to many rows, such as "A comment line is skipped".

        The user sees the note once, with its count and first line. `note` must be marked with gettext_noop,
        since it is translated only then. `values` fill its placeholders.
        """
        self._counts.setdefault((note, tuple(values.items())), [line, 0])[1] += 1

    def order_by_line(self) -> None:
        self._counts = dict(sorted(self._counts.items(), key=lambda entry: entry[1][0]))

    def absorb(self, other: "ReadLog") -> None:
        """Merge in the notes that were given to `other.count`, adding up their counts."""
        for note, (line, count) in other._counts.items():
            first, before = self._counts.get(note, (line, 0))
            self._counts[note] = [min(first, line), before + count]

    def advance(self, done: float) -> None:
        if self._progress and self._done < min(done, 1.0):
            self._done = min(done, 1.0)
            self._progress(self._done)

    @property
    def notes(self) -> list[str]:
        return self._notes + [
            with_place(_(note) % dict(values), line, count)
            for (note, values), (line, count) in self._counts.items()
        ]


def with_place(note: str, line: int, count: int) -> str:
    if count == 1:
        return _("%(note)s (line %(line)s).") % {"note": note, "line": line}
    return ngettext(
        "%(note)s (%(count)s time, first on line %(line)s).",
        "%(note)s (%(count)s times, first on line %(line)s).",
        count,
    ) % {"note": note, "count": f"{count:,}", "line": line}
