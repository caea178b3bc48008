"""The stored form of a community's fits, as plain JSON data. A fit is one set of learnt coefficients.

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
    """How much ratings by new or unknown accounts count here, from 0 (very little) to 1 (in full)."""
    usual_bad: float
    """The weighted share of negative ratings among the training examples."""
    usual_viewer: float
    """The mean amount that the features about the person who asks add to the log-odds."""
    small: float
    """The size of deal below which a rating counts less."""
    norms: NotRequired[Norms]
    """What is usual in the community, for the verdict. A fit stored by release 0.2.0 lacks this key."""
    general: list[float]
    personal: list[float]
    """The coefficients, in the order of the features. `personal` is empty where no rater is named."""


def points(count: int) -> list[int]:
    """Return the numbers of ratings, up to `count`, at which the forecast is fitted: 40, 60, 90, 135..."""
    found, point = [], FIRST_POINT
    while point <= count:
        found.append(point)
        point += point // 2
    return found


def stored(fits: Sequence[Fit]) -> dict[str, Any]:
    return {"version": VERSION, "fits": list(fits)}


def refit_due(fitted: Mapping[str, Any] | None, count: int) -> bool:
    """Return whether a community with `count` ratings needs its forecast fitted again.

    That is so unless `fitted` has exactly one fit of the current version for each size in `points(count)`.
    """
    return [each["ratings"] for each in _usable(fitted)] != points(count)


def fit_as_of(fitted: Mapping[str, Any] | None, as_of: float) -> Fit | None:
    return next((each for each in reversed(_usable(fitted)) if each["time"] <= as_of), None)


def norms_in(fit: Fit | None) -> Norms:
    return fit.get("norms", UNKNOWN) if fit else UNKNOWN


def _usable(fitted: Mapping[str, Any] | None) -> Sequence[Fit]:
    return fitted["fits"] if fitted and fitted.get("version") == VERSION else ()
