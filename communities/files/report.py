"""What a pass over a file tells its user: how far it is, and what it decided."""

from collections.abc import Callable


class Report:
    def __init__(self, progress: Callable[[float], object] | None = None) -> None:
        self._progress = progress
        self._done = 0.0
        self._notes: list[str] = []
        self._counts: dict[str, list[int]] = {}

    def note(self, text: str) -> None:
        self._notes.append(text)

    def count(self, text: str, line: int) -> None:
        """Note something that may recur on every row. It is told once, with its count and first line."""
        self._counts.setdefault(text, [line, 0])[1] += 1

    def order_by_line(self) -> None:
        self._counts = dict(sorted(self._counts.items(), key=lambda entry: entry[1][0]))

    def absorb(self, other: "Report") -> None:
        for text, (line, count) in other._counts.items():
            first, before = self._counts.get(text, (line, 0))
            self._counts[text] = [min(first, line), before + count]

    def advance(self, done: float) -> None:
        if self._progress and self._done < min(done, 1.0):
            self._done = min(done, 1.0)
            self._progress(self._done)

    @property
    def notes(self) -> list[str]:
        return self._notes + [
            f"{text} (line {line})." if count == 1 else f"{text} ({count:,} times, first on line {line})."
            for text, (line, count) in self._counts.items()
        ]
