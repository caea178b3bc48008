"""Computing a ratee's local score: their reputation in one community, under one chosen model."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from aggregation.scoring.filters import Filters, apply_filters
from aggregation.scoring.interval import wilson
from aggregation.scoring.language import gettext
from aggregation.scoring.model import Context, Estimate, NoData
from aggregation.scoring.params import not_one_of, parse
from aggregation.scoring.ratings import ROLES, Floats, Ints, Ratings
from aggregation.scoring.registry import DEFAULT_MODEL, model_named


class CountedRatings(NamedTuple):
    """The ratings behind a local score. All three fields are None if there is no score."""

    ratings: Ratings | None = None
    """The ratings that passed the filters."""
    rows: Ints | None = None
    """Their indexes among the ratings given."""
    weights: Floats | None = None
    """Each rating's weight relative to the others, or None if the model does not weigh ratings."""


@dataclass(frozen=True, kw_only=True)
class LocalScore:
    """A ratee's score in one community. With nothing to count, `score` is None and `reason` says why."""

    score: float | None = None
    reason: str | None = None
    interval: tuple[float, float] | None = None
    evidence: float = 0.0
    count: int = 0
    probabilities: Mapping[str, float] = field(default_factory=dict)
    excluded: Mapping[str, int] = field(default_factory=dict)
    """How many ratings were left out, by cause."""
    details: Mapping[str, Any] = field(default_factory=dict)
    made_from: InitVar[CountedRatings | None] = None
    """The ratings behind the score. This is not a field, so that `asdict` and `repr` show no rater."""
    _made_from: ClassVar = CountedRatings()

    def __post_init__(self, made_from: CountedRatings | None) -> None:
        if made_from:
            object.__setattr__(self, "_made_from", made_from)

    @property
    def counted(self) -> Ratings | None:
        return self._made_from.ratings

    @property
    def rows(self) -> Ints | None:
        return self._made_from.rows

    @property
    def weights(self) -> Floats | None:
        return self._made_from.weights


def local_score(
    ratings: Ratings,
    context: Context,
    *,
    model: str = DEFAULT_MODEL,
    params: Mapping[str, object] | None = None,
    role: str | None = None,
    filters: Mapping[str, object] | None = None,
) -> LocalScore:
    """Score one ratee's `ratings`. Raises `InvalidParam` for an argument that cannot be used."""
    chosen = model_named(model)
    settings = parse(chosen.params, params or {})
    filtering = parse(Filters, filters or {})

    so_far = ratings.until(context.as_of)
    candidates = in_role(so_far, role)
    excluded = {"role": len(so_far) - len(candidates)} if len(candidates) < len(so_far) else {}
    if filtering.neighbours is not None and not context.viewer:
        reason = gettext(
            "The neighbours filter compares reviewers with you, "
            "and you have no linked account in this community."
        )
        return LocalScore(reason=reason, excluded=excluded | {"neighbours": len(candidates)})
    ratings, rows, left_out, emptied_by = apply_filters(candidates, filtering, context)
    excluded |= left_out

    if not ratings and chosen.needs_ratings:
        cause = "role" if so_far and not candidates else emptied_by
        return LocalScore(reason=_why_none_left(cause, filtering), excluded=excluded)
    estimate = chosen.estimate(ratings, settings, context)
    if isinstance(estimate, NoData):
        return LocalScore(reason=estimate.reason, excluded=excluded)
    score = min(1.0, max(0.0, estimate.score))
    if role is not None:
        rows = np.flatnonzero(so_far.role == ROLES[role])[rows]
    return LocalScore(
        score=score,
        interval=wilson(score, estimate.evidence),
        evidence=estimate.evidence,
        count=len(ratings),
        probabilities=_probabilities(ratings, estimate),
        excluded=excluded,
        details=estimate.details,
        made_from=CountedRatings(ratings, rows, estimate.weights),
    )


def needs_graph(model: str, filters: Mapping[str, object] | None = None) -> bool:
    """Return whether this model or these filters need the graph of who rated whom (`Context.graph`).

    The answer applies to a query that names a viewer, the person who asks. Other queries need no graph.
    """
    chosen = model_named(model)
    return chosen.personal or chosen.personal_form or parse(Filters, filters or {}).neighbours is not None


def in_role(ratings: Ratings, role: str | None) -> Ratings:
    if role is None:
        return ratings
    if role not in ROLES:
        raise not_one_of("role", ROLES)
    return ratings[ratings.role == ROLES[role]]


def _why_none_left(emptied_by: str | None, filters: Filters) -> str:
    if emptied_by == "role":
        return gettext("No ratings in the chosen role.")
    if emptied_by == "neighbours":
        return gettext(
            "None of this person's reviewers has rated anyone that you have rated, "
            "so you have no neighbours here."
        )
    if emptied_by == "window_days":
        if filters.window_days == 1:  # Not ngettext, which takes only whole numbers.
            return gettext("No ratings in the last day.")
        return gettext("No ratings in the last %(days)g days.") % {"days": filters.window_days}
    return gettext("No ratings to count.")


def _probabilities(ratings: Ratings, estimate: Estimate) -> dict[str, float]:
    mass = estimate.mass
    if mass is None:
        mass = np.bincount(ratings.outcome, estimate.weights, minlength=len(ratings.outcomes))
    if not mass.any():
        return {}
    return dict(
        zip((outcome.name for outcome in ratings.outcomes), (mass / mass.sum()).tolist(), strict=True)
    )
