"""The stored fits of a community's forecast, as plain JSON data.

A community is fitted when it reaches fixed numbers of ratings, and every fit is kept. Later ratings therefore
never change a fit, and a query with any `as_of` finds one that saw nothing after it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

from aggregation.scoring.norms import UNKNOWN, Norms

VERSION = 2
"""The model's version. Stored fits of another version are ignored."""
FIRST_POINT = 40


class Fit(TypedDict):
    ratings: int
    """The number of ratings that the community had when it was fitted."""
    time: float
    """The time of the last of those ratings."""
    openness: float
    """From 0 to 1, how much raters without standing count."""
    usual_bad: float
    """The weighted share of negative ratings among the training examples."""
    usual_viewer: float
    """What the viewer's features add to the personal log-odds, on average."""
    small: float
    """The size of deal below which a rating counts less."""
    norms: NotRequired[Norms]
    """What is usual in the community, for the verdict. A fit stored by release 0.2.0 lacks this key."""
    general: list[float]
    personal: list[float]
    """The coefficients, in the order of the features. `personal` is empty where no rater is named."""


def points(count: int) -> list[int]:
    """Return the sizes up to `count` at which a community is fitted: 40, then after each growth by half."""
    found, point = [], FIRST_POINT
    while point <= count:
        found.append(point)
        point += point // 2
    return found


def stored(fits: Sequence[Fit]) -> dict[str, Any]:
    return {"version": VERSION, "fits": list(fits)}


def refit_due(fitted: Mapping[str, Any] | None, count: int) -> bool:
    """Return whether the stored fits differ from those that a community of `count` ratings should have."""
    return [each["ratings"] for each in _usable(fitted)] != points(count)


def fit_as_of(fitted: Mapping[str, Any] | None, as_of: float) -> Fit | None:
    return next((each for each in reversed(_usable(fitted)) if each["time"] <= as_of), None)


def norms_in(fit: Fit | None) -> Norms:
    return fit.get("norms", UNKNOWN) if fit else UNKNOWN


def _usable(fitted: Mapping[str, Any] | None) -> Sequence[Fit]:
    return fitted["fits"] if fitted and fitted.get("version") == VERSION else ()
