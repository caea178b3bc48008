"""A community's fits as plain data: one for each point that its history has passed.

The points are fixed counts of ratings, so a fit is the same however much came later, and a query with any
`as_of` finds one that saw nothing after it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

from aggregation.scoring.norms import UNKNOWN, Norms

VERSION = 2
"""The model's version. Stored fits of another version are ignored."""
FIRST_POINT = 40


class Fit(TypedDict):
    ratings: int
    time: float
    """The time of the last rating that it was fitted to."""
    openness: float
    """From 0 to 1, how much raters without standing count."""
    usual_bad: float
    """The share of negative ratings."""
    usual_viewer: float
    """What the viewer's features add to the personal log-odds, on average."""
    small: float
    """The size of deal below which a rating counts less."""
    norms: NotRequired[Norms]
    """What the verdict judges a ratee against. A fit by release 0.2.0 has none."""
    general: list[float]
    personal: list[float]
    """The coefficients, in the order of the features. `personal` is empty where no rater is named."""


def points(count: int) -> list[int]:
    """The numbers of ratings at which a community is fitted: 40, and then after each growth by half."""
    found, point = [], FIRST_POINT
    while point <= count:
        found.append(point)
        point += point // 2
    return found


def stored(fits: Sequence[Fit]) -> dict[str, Any]:
    return {"version": VERSION, "fits": list(fits)}


def refit_due(fitted: Mapping[str, Any] | None, count: int) -> bool:
    """Whether a community that now has `count` ratings has passed another point, or fallen below one."""
    return [each["ratings"] for each in _usable(fitted)] != points(count)


def fit_as_of(fitted: Mapping[str, Any] | None, as_of: float) -> Fit | None:
    return next((each for each in reversed(_usable(fitted)) if each["time"] <= as_of), None)


def norms_in(fit: Fit | None) -> Norms:
    return fit.get("norms", UNKNOWN) if fit else UNKNOWN


def _usable(fitted: Mapping[str, Any] | None) -> Sequence[Fit]:
    return fitted["fits"] if fitted and fitted.get("version") == VERSION else ()
