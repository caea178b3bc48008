"""The walk through a community's history that the passes share.

A rater's standing follows from the ratings they had received, and from those ratings' own standing. So a pass
can take up at any moment, given only what the raters from then on had received before.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aggregation.scoring.grouping import Grouped, first_of_moment
from aggregation.scoring.ratings import Floats, Ints, Mask, Ratings, positions

CHUNK = 50_000


def numbers(column: NDArray[Any]) -> Any:
    """A view that reads and writes the column as Python numbers, which a loop handles much faster."""
    return column.data


class Replay:
    """A community, indexed for a pass. A member's number here is their group in `received`."""

    def __init__(self, community: Ratings, anchors: Sequence[int], start: int) -> None:
        self.community = community
        self.start = start
        self.by_anchor = np.isin(community.rater, np.asarray(anchors, np.int64))
        self.received = Grouped(community.ratee)
        self.members = len(self.received.keys)
        self._rater, self._end = self.received.before(
            community.rater[start:], first_of_moment(community.time, slice(start, None))
        )
        self._ratee = positions(self.received.keys, community.ratee[:start])

    def steps(self, settled: Mask | None = None) -> Iterator[tuple[int, int, int]]:
        """Each row from `start` whose rater had been rated, the rater, and the place where those ratings end.

        Ratings of one moment do not see each other. Members who are `settled` by then may be passed over.
        """
        for at in range(0, len(self._end), CHUNK):
            rater, end = self._rater[at : at + CHUNK], self._end[at : at + CHUNK]
            due = end > self.received.starts[rater]
            rated = np.flatnonzero(due if settled is None else due & ~settled[rater])
            rows = rated + at + self.start
            yield from zip(rows.tolist(), rater[rated].tolist(), end[rated].tolist(), strict=True)

    def opening(self, by: np.ufunc, values: Floats) -> Floats:
        """Each member's opening balance: `values` of the rows before `start`, reduced with `by`."""
        folded = np.zeros(self.members)
        by.at(folded, self._ratee, values)
        return folded

    def opening_places(self) -> Ints:
        """For each member, the place where the rows before `start` end."""
        return self.received.starts[:-1] + np.bincount(self._ratee, minlength=self.members)
