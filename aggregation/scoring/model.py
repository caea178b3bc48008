"""What a reputation model is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple

from numpy.typing import NDArray

from aggregation.scoring.graph import RatingGraph
from aggregation.scoring.params import P
from aggregation.scoring.ratings import Floats, Ratings


class Vouch(NamedTuple):
    """A member's confirmation that one of the ratee's statements about themselves is true."""

    statement: int
    voucher: int
    time: float


@dataclass(frozen=True, kw_only=True)
class Context:
    """What a model may know besides the ratee's own ratings."""

    as_of: float
    """The moment of the query, in Unix seconds. Later ratings are left out, and ages count back from it."""
    ratee: tuple[int, ...] = ()
    """The ratee's accounts in this community. They are required with `viewer` or `latest`."""
    viewer: tuple[int, ...] = ()
    """The accounts of the person who asks."""
    graph: RatingGraph | None = None
    """The community's rating graph, which models read through a `Network`.

    It is required if there is a viewer and `needs_graph` returns true.
    """
    detailed: Mapping[str, Ratings] = field(default_factory=dict)
    """The ratee's detailed ratings by dimension. They are unfiltered, and may be later than `as_of`."""
    vouches: Sequence[Vouch] = ()
    """The vouches for the ratee's statements, which may be later than `as_of`.

    A voucher with several accounts in the community appears once for each.
    """
    fitted: Mapping[str, Any] | None = None
    """The result of `fit` for this community. Without it, `forecast` uses its built-in coefficients."""
    latest: Ratings | None = None
    """At least the community's last 1,000 ratings up to `as_of`, with their standing.

    Without them, `forecast` leaves out the community's recent base rate.
    """


@dataclass(frozen=True)
class Estimate:
    """A model's answer for one ratee."""

    score: float
    """The score, from 0 to 1."""
    evidence: float
    """The effective sample size behind the score, which sets the width of the interval."""
    weights: Floats | None = None
    """Each rating's weight, where the model has one. Outcome probabilities follow these."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """The model's native figures, as plain JSON values."""
    mass: NDArray[Any] | None = None
    """The sum of `weights` for each outcome, if the model has worked that out anyway."""


@dataclass(frozen=True)
class NoData:
    reason: str
    """A sentence for the querying agent, already translated."""


@dataclass(frozen=True, kw_only=True)
class Model(Generic[P]):
    name: str
    title: str
    summary: str
    """One sentence on what the model is good for. Mark both it and `title` with `gettext_noop`."""
    params: type[P]
    estimate: Callable[[Ratings, P, Context], Estimate | NoData]
    """The scoring function. It is given the ratings up to `as_of` that passed the filters."""
    personal: bool = False
    """Whether the answer depends on the viewer. Such a model is given the rating graph."""
    personal_form: bool = False
    """Whether the model uses a viewer if there is one, but works without. It is then given the graph too."""
    needs_ratings: bool = True
    """If False, `estimate` is also asked when the ratee has no rating, or none passed the filters."""
    course: Callable[[Ratings, P], Floats] | None = None
    """A function that approximates the score after each rating, for a model that forgets fast.

    `history` uses it to find the drops that a chart must show.
    """
    version: int = 1
    """The model's version. Raise it whenever the same data and query would give another score."""
