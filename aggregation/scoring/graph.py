"""An index of who rated whom in one community. Queries read it through a `Network`."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from aggregation.scoring.ratings import Floats, Ints, Ratings, positions


class Adjacency(NamedTuple):
    """A community's rows grouped by node, in compressed sparse row form."""

    rows: Ints
    starts: Ints

    @classmethod
    def of(cls, node: Ints, size: int) -> Self:
        """Group the rows by their `node`. The extra node `size` stands for nobody, and gets no rows."""
        counts = np.bincount(node, minlength=size + 1)
        counts[size] = 0
        return cls(np.argsort(node, kind="stable"), np.concatenate([[0], counts.cumsum()]))

    def rows_of(self, nodes: Ints) -> Ints:
        counts = self.starts[nodes + 1] - self.starts[nodes]
        shift = np.repeat(self.starts[nodes] - (counts.cumsum() - counts), counts)
        return self.rows[shift + np.arange(len(shift))]


class RatingGraph:
    """The graph of who rated whom in one community. It is immutable, so queries and threads can share it.

    Build it once for each revision of the community. It holds every rating, so it serves any `as_of`. Members
    are numbered from 0 as nodes. One extra node stands for unknown members and unnamed raters.
    """

    def __init__(self, community: Ratings) -> None:
        self.community = community
        members, node = np.unique(np.concatenate([community.rater, community.ratee]), return_inverse=True)
        unnamed = int(members.searchsorted(0))
        self.members: Ints = members[unnamed:].copy()
        node = np.where(node < unnamed, len(self.members), node - unnamed)
        self.rater: Ints = node[: len(community)]
        self.ratee: Ints = node[len(community) :]
        self.given = Adjacency.of(self.rater, len(self.members))
        self.received = Adjacency.of(self.ratee, len(self.members))

        earlier, later = community.repeats()
        self.replaced_at: Floats = np.full(len(community), np.inf)
        """For each rating, when its rater next rated the same ratee, or infinity."""
        self.replaced_at[earlier] = community.time[later]

    def nodes(self, members: ArrayLike) -> Ints:
        return positions(self.members, members)
