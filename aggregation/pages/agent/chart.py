"""The chart of a ratee's score in one community over time.

Positions are percentages of the chart's width and height.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import NamedTuple, Self
from zoneinfo import ZoneInfo

from django.template.defaultfilters import floatformat
from django.template.loader import render_to_string
from django.utils.formats import date_format
from django.utils.translation import get_language, ngettext

from aggregation.columns.cache import VersionedCache
from aggregation.reputation.history import history_of
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.reputation.result import CommunityResult
from aggregation.scoring import HistoryPoint, needs_graph
from aggregation.scoring.ratings import DAY

POINTS = 80

_cache = VersionedCache[str](10_000)  # About 300 charts, of at most 25 kB each.


def chart_html(resolved: ResolvedQuery, part: CommunityPart, result: CommunityResult) -> str:
    """Render the chart of a ratee's score in one community, or return "" if their history is too short.

    Charts are cached, so that the page updates quickly when the user changes a community's weight.
    """
    query = resolved.query
    if needs_graph(query.model, query.filters):  # The score may depend on the viewer and on other ratees.
        return _render(resolved, part)
    key = tuple(account.id for account in part.accounts), repr(resolved.scoring), query.dimension
    # Within one day, the passing of time can change only the line's end.
    end = resolved.as_of.timestamp() // DAY, result.count, round(result.score or 0, 3)
    version = tuple(part.accounts), part.ratings.outcomes, end, get_language()
    return _cache.get(key, version) or _cache.put(key, version, _render(resolved, part))


def _render(resolved: ResolvedQuery, part: CommunityPart) -> str:
    offset = _day_offset(part.rules.community.time_zone, resolved.as_of.year)
    chart = Chart.of(history_of(resolved, part, POINTS, offset), offset)
    return render_to_string("agent/result/chart.html", {"chart": chart}) if chart else ""


def _day_offset(time_zone: str, year: int) -> float:
    """Return the seconds to add to a rating's time so that it falls on the right day in UTC.

    A date without a time is stored as local midnight, which east of Greenwich is still the day before.
    """
    summers = (datetime(year, month, 15, tzinfo=ZoneInfo(time_zone)).utcoffset() for month in (1, 7))
    return max(0, *(offset.total_seconds() for offset in summers if offset is not None))


class Mark(NamedTuple):
    """A symbol on the chart, with its tooltip."""

    x: str
    y: str
    title: str


@dataclass(frozen=True)
class Chart:
    """What the chart's template draws. `path` is the SVG path of the score's step line."""

    path: str
    negatives: list[Mark]
    deals: list[Mark]
    start: datetime
    end: datetime
    lowest: float
    highest: float
    largest_deal: float

    @classmethod
    def of(cls, points: Sequence[HistoryPoint], utc_offset: float = 0) -> Self | None:
        """Build the chart from a score's history, or return None if that is too short to draw.

        Points are placed by their day alone, since a viewer must not learn a rating's time of day.
        """
        points = [replace(point, time=point.time + utc_offset) for point in points]
        scores = [point.score for point in points if point.score is not None]
        if len(scores) < 2 or (first := points[0].time // DAY) == (last := points[-1].time // DAY):
            return None
        largest = max(point.amount or 0 for point in points)
        steps, negatives, deals, drawing = [], [], [], False
        for point in points:
            x = f"{100 * (point.time // DAY - first) / (last - first):.2f}"
            y = f"{100 * (1 - (point.score or 0)):.2f}"
            if point.score is not None:  # A score holds until the next point; a gap is a time without data.
                steps.append(f"H{x}V{y}" if drawing else f"M{x} {y}")
            elif drawing:
                steps.append(f"H{x}")
            drawing = point.score is not None
            day = date_format(datetime.fromtimestamp(point.time, UTC), "j M Y")
            if count := point.negatives:
                words = ngettext("%(count)d negative rating", "%(count)d negative ratings", count)
                negatives.append(Mark(x, y, f"{day}: {words % {'count': count}}"))
            if point.amount:
                top = f"{100 * (1 - point.amount / largest):.2f}"
                deals.append(Mark(x, top, f"{day}: {floatformat(point.amount, '0g')}"))
        start, end = (datetime.fromtimestamp(each * DAY, UTC) for each in (first, last))
        return cls("".join(steps), negatives, deals, start, end, min(scores), max(scores), largest)
