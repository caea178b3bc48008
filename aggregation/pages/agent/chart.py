"""The geometry of the history chart, in percent of its width and height."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple, Self

from aggregation.scoring import HistoryPoint


class Mark(NamedTuple):
    """A symbol on the chart. `figure` is a number of negative ratings, or the size of a deal."""

    x: str
    y: str
    time: datetime
    figure: float


@dataclass(frozen=True)
class Chart:
    """One community's local score over time. `path` is the SVG path of its step line."""

    path: str
    negatives: list[Mark]
    deals: list[Mark]
    start: datetime
    end: datetime
    lowest: float
    highest: float
    largest_deal: float

    @classmethod
    def of(cls, points: Sequence[HistoryPoint]) -> Self | None:
        scores = [point.score for point in points if point.score is not None]
        if len(scores) < 2 or points[0].time == points[-1].time:
            return None
        first, span = points[0].time, points[-1].time - points[0].time
        largest = max(point.amount or 0 for point in points)

        def mark(point: HistoryPoint, height: float, figure: float = 0) -> Mark:
            x, y = (point.time - first) / span, 1 - height
            return Mark(f"{100 * x:.2f}", f"{100 * y:.2f}", datetime.fromtimestamp(point.time, UTC), figure)

        steps, drawing = [], False
        for point in points:
            at = mark(point, point.score or 0)
            if point.score is not None:  # A score holds until the next point; a gap is a time without data.
                steps.append(f"H{at.x}V{at.y}" if drawing else f"M{at.x} {at.y}")
            elif drawing:
                steps.append(f"H{at.x}")
            drawing = point.score is not None
        return cls(
            path="".join(steps),
            negatives=[mark(point, point.score or 0, point.negatives) for point in points if point.negatives],
            deals=[mark(point, point.amount / largest, point.amount) for point in points if point.amount],
            start=mark(points[0], 0).time,
            end=mark(points[-1], 0).time,
            lowest=min(scores),
            highest=max(scores),
            largest_deal=largest,
        )
