"""The interface of a reputation model: its declaration, and the types of its input and its result."""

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
    """A model's input besides the ratee's ratings, such as the time of the query and who is asking."""

    as_of: float
    """The moment of the query, in Unix seconds. Later ratings are left out, and ages count back from it."""
    ratee: tuple[int, ...] = ()
    """The member numbers of the ratee's accounts here, which must be given if `viewer` or `latest` is."""
    viewer: tuple[int, ...] = ()
    """The accounts of the person who asks."""
    graph: RatingGraph | None = None
    """The community's rating graph, which models read through a `Network`.

    It is required if there is a viewer and `needs_graph` returns true.
    """
    detailed: Mapping[str, Ratings] = field(default_factory=dict)
    """The ratee's ratings on single aspects of a deal, such as delivery, by the aspect's name.

    No filter has been applied to them, and some may be later than `as_of`.
    """
    vouches: Sequence[Vouch] = ()
    """Other members' confirmations of what the ratee says about themselves. Some may be after `as_of`.

    A voucher with several accounts in the community appears once for each.
    """
    fitted: Mapping[str, Any] | None = None
    """The `forecast` model's coefficients for this community, from `fit`. If None, defaults are used."""
    latest: Ratings | None = None
    """The community's latest ratings of anyone: at least the last 1,000 up to `as_of`.

    They must have the columns that `with_standing` adds. Without them, `forecast` ignores how common
    complaints have lately been in the community.
    """


@dataclass(frozen=True)
class Estimate:
    """A model's result for one ratee: the score, and how much evidence lies behind it."""

    score: float
    """The score, from 0 to 1."""
    evidence: float
    """The effective sample size behind the score, which sets the width of the interval."""
    weights: Floats | None = None
    """Each rating's weight, if the model has weights. Each outcome's probability is its share of them."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Figures that are special to this model, such as Sporas's reputation out of 3000, as JSON values."""
    mass: NDArray[Any] | None = None
    """The sum of `weights` for each outcome, if the model has worked that out anyway."""


@dataclass(frozen=True)
class NoData:
    reason: str
    """Why the model has no score, as a translated sentence for whoever asked."""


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
    """Whether the score depends on who asks (the viewer). Such a model is given the rating graph."""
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
