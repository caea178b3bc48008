"""What a warning is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from aggregation.scoring.local import LocalScore
from aggregation.scoring.model import Context
from aggregation.scoring.ratings import Ratings


@dataclass(frozen=True)
class Caution:
    code: str
    message: str
    """A sentence for the querying agent."""
    evidence: dict[str, object]
    """The figures behind it, as plain JSON values. It never identifies a rater."""


Finding = tuple[str, dict[str, object]] | None
"""A check's message and evidence, if it has something to say."""


class Record(NamedTuple):
    """One ratee in one community. A check reads a bounded part of `ratings`, and never past `end`."""

    ratings: Ratings
    end: int
    context: Context
    local: LocalScore
    amount: float | None


Scores = Mapping[str, LocalScore]
"""The local scores that count toward a global one, by community."""
