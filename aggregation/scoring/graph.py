"""An index of who rated whom in one community. Queries read it through a `Network`."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from aggregation.scoring.ratings import Floats, Ints, Ratings, positions


class Adjacency(NamedTuple):
    """An index from each member to the row numbers of the ratings that they gave, or that they received.

    The layout is that of a compressed sparse row matrix: member i has `rows[starts[i] : starts[i + 1]]`.
    """

    rows: Ints
    starts: Ints

    @classmethod
    def of(cls, node: Ints, size: int) -> Self:
        """Build the index from `node`, which has one member's index in the graph for each rating.

        Members have the indexes 0 to `size - 1`. The index `size` means "no known member" and gets no rows.
        """
        counts = np.bincount(node, minlength=size + 1)
        counts[size] = 0
        return cls(np.argsort(node, kind="stable"), np.concatenate([[0], counts.cumsum()]))

    def rows_of(self, nodes: Ints) -> Ints:
        counts = self.starts[nodes + 1] - self.starts[nodes]
        shift = np.repeat(self.starts[nodes] - (counts.cumsum() - counts), counts)
        return self.rows[shift + np.arange(len(shift))]


class RatingGraph:
    """The graph of who rated whom in one community. It is immutable, so queries and threads can share it.

    Build it anew whenever the community's ratings change. It holds every rating, so it serves queries about
    any moment. Each member is a node, numbered from 0. One extra node stands for unknown members and unnamed
    raters.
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
        """The time at which each rating's rater next rated the same ratee, or infinity if they never did."""
        self.replaced_at[earlier] = community.time[later]

    def nodes(self, members: ArrayLike) -> Ints:
        return positions(self.members, members)
