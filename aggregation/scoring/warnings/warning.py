"""The `ScoreWarning` class, and the argument and result types of the checks that raise such warnings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from aggregation.scoring.local import LocalScore
from aggregation.scoring.model import Context
from aggregation.scoring.ratings import Ratings


@dataclass(frozen=True)
class ScoreWarning:
    """A warning about something that a score hides, such as a recent drop in the ratings.

    `community` names the community that it is about, and is null if it is about the whole result.
    """

    code: str
    message: str
    """A sentence for the querying agent."""
    evidence: dict[str, Any]
    """The figures behind the warning, as plain JSON values. They never identify a rater."""
    community: str | None = None


Finding = tuple[str, dict[str, object]] | None
"""What a check returns: the warning's message and evidence, or None if there is nothing to warn of."""


class ScoredRatings(NamedTuple):
    """One ratee's ratings in one community, and the local score that was made of them."""

    ratings: Ratings
    end: int
    """How many of the ratings had been given by `as_of`. No check reads further."""
    context: Context
    local: LocalScore
    amount: float | None


Scores = Mapping[str, LocalScore]
"""The local scores that count toward a global one, by community."""
