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
    """Unix seconds. Later feedback is left out, and ages count back from here."""
    ratee: tuple[int, ...] = ()
    """The ratee's accounts in this community. Needed together with `viewer`."""
    viewer: tuple[int, ...] = ()
    """The accounts of the person who asks."""
    graph: RatingGraph | None = None
    """Needed where `needs_graph` says so and there is a viewer. Models read it through a `Network`."""
    detailed: Mapping[str, Ratings] = field(default_factory=dict)
    """The ratee's detailed ratings by dimension: unfiltered, and also those later than `as_of`."""
    vouches: Sequence[Vouch] = ()
    """Also those later than `as_of`. A voucher with several accounts here appears once for each."""
    fitted: Mapping[str, Any] | None = None
    """What `fit` gave for this community. Without it, `forecast` uses its built-in coefficients."""
    latest: Ratings | None = None
    """The community's last ratings with their standing: 1,000 up to `as_of`, or more. Needs `ratee`.

    Without them, `forecast` leaves out the community's recent base rate.
    """


@dataclass(frozen=True)
class Estimate:
    score: float
    """On 0..1."""
    evidence: float
    """How many equally weighted ratings the score is worth. It sets the width of the interval."""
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
    """One sentence on what the model is good for. Mark it and the title with `gettext_noop`."""
    params: type[P]
    estimate: Callable[[Ratings, P, Context], Estimate | NoData]
    """Gets the ratings that passed the filters, none later than `as_of`."""
    personal: bool = False
    """Whether the answer depends on the viewer. Such a model is given the rating graph."""
    personal_form: bool = False
    """Whether a model that needs no viewer makes use of one. It is then given the rating graph too."""
    needs_ratings: bool = True
    """If False, `estimate` is also asked when the ratee has no rating, or none passed the filters."""
    course: Callable[[Ratings, P], Floats] | None = None
    """Roughly the score after each rating, for a model that forgets fast. It shows `history` the drops."""
    version: int = 1
    """Raised whenever the same data and query would give another score."""
