"""Raters' standing: the reputation that each rater had at the moment of each rating.

There are several ways to measure it. Each gives one column, with a value for every rating, and is computed by
a pass: one run through the community's whole history in time order. That is slow, so the portal runs the
passes in the background and stores the columns.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing import anchored, clusters, derived, sporas, weights
from aggregation.scoring.standing.anchored import default_anchors
from aggregation.scoring.standing.replay import Replay

__all__ = ["PASSES", "default_anchors", "standing_of", "with_standing"]


class Pass(NamedTuple):
    fill: Callable[[Replay, Floats], None]
    """The function that fills the column from row `Replay.start` on. Those rows hold `unknown` at first."""
    unknown: float
    """The value for a rater of whom nothing is known, and for a rating that the pass has not reached."""


PASSES = {
    "derived": Pass(derived.fill, derived.UNKNOWN),
    "sporas": Pass(sporas.fill, sporas.UNKNOWN),
    "anchored": Pass(anchored.fill, anchored.UNKNOWN),
    "voice": Pass(clusters.fill, clusters.UNKNOWN),  # Each rater's cluster. Stored rows have this key.
    "open_weight": Pass(weights.fill_open, weights.UNKNOWN),
    "closed_weight": Pass(weights.fill_closed, weights.UNKNOWN),
}
"""How to compute each standing column, by the column's name, in the order in which they are computed.

The last three serve `forecast`, and read the columns before them.
"""


def with_standing(
    community: Ratings, *, anchors: Sequence[int] = (), start: int = 0, only: Collection[str] = PASSES
) -> Ratings:
    """Return a community's ratings with added columns that say how credible each rater was at the time.

    `anchors` are the members who are trusted from the outset, by default the first ten to appear. `only`
    names the columns to compute (see `PASSES`).

    With `start`, only the rows from that index on are computed. They must be all the community's ratings from
    some moment on. The rows before `start` must already have these columns, and must include every earlier
    rating received by anyone who rates or is rated in the new rows.
    """
    if start:
        _check_resumable(community, anchors, start)
    standing: dict[str, Floats] = {}
    result = replace(community, standing=standing)
    replay = Replay(result, anchors if len(anchors) else default_anchors(community), start)
    for name in only:
        standing[name] = column = np.full(len(community), PASSES[name].unknown)
        if start:
            column[:start] = community.standing[name][:start]
        PASSES[name].fill(replay, column)
    return result


def standing_of(ratings: Ratings, name: str) -> Floats:
    column = ratings.standing.get(name)
    return np.full(len(ratings), PASSES[name].unknown) if column is None else column


def _check_resumable(community: Ratings, anchors: Sequence[int], start: int) -> None:
    if not 0 < start <= len(community):
        raise ValueError(f"start must be from 0 to the number of ratings, {len(community)}, not {start}.")
    if start < len(community) and community.time[start - 1] == community.time[start]:
        raise ValueError("start must not fall between two ratings of one moment.")
    if not len(anchors):
        raise ValueError(
            "With start, give the anchors: a part of a community does not show its earliest members."
        )
    if missing := [name for name in PASSES if name not in community.standing]:
        raise ValueError(
            f"With start, the earlier ratings need their standing, and lack {', '.join(missing)}."
        )
