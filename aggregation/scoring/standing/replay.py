"""Stepping through a community's ratings in time order, to compute each rater's credibility (standing).

A rater's standing follows from the ratings they had received, and from the standing of those who gave them.
The computation can therefore resume at any moment, given only what the later raters had received before it.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aggregation.scoring.grouping import Grouped, first_of_moment
from aggregation.scoring.ratings import Floats, Ints, Mask, Ratings, positions

CHUNK = 50_000


def numbers(column: NDArray[Any]) -> Any:
    """Return a memoryview of the column, whose items a Python loop reads and writes much faster."""
    return column.data


class Replay:
    """A community's ratings, indexed to find what each rater had received before they gave a rating.

    `received` groups the ratings by ratee. Within this class, a member's number is that of their group.
    """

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
        """Yield (row, rater, end) for each rating from row `start` on whose rater had been rated before.

        `end` is the index in `received.rows` at which the ratings that the rater had received until then end.
        Raters who are marked in the mask `settled` may be skipped.
        """
        for at in range(0, len(self._end), CHUNK):
            rater, end = self._rater[at : at + CHUNK], self._end[at : at + CHUNK]
            due = end > self.received.starts[rater]
            rated = np.flatnonzero(due if settled is None else due & ~settled[rater])
            rows = rated + at + self.start
            yield from zip(rows.tolist(), rater[rated].tolist(), end[rated].tolist(), strict=True)

    def initial_totals(self, by: np.ufunc, values: Floats) -> Floats:
        """Return, for each member, the sum or maximum of `values` over the ratings they got before `start`.

        `values` has an entry for each row before `start`, and `by` is `np.add` or `np.maximum`.
        """
        folded = np.zeros(self.members)
        by.at(folded, self._ratee, values)
        return folded

    def initial_places(self) -> Ints:
        """Return, for each member, the index in `received.rows` just after what they got before `start`."""
        return self.received.starts[:-1] + np.bincount(self._ratee, minlength=self.members)
