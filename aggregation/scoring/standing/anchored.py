"""Anchored standing: trust that starts at a few trusted members (anchors) and flows along positive ratings.

    standing = best * praise / (praise + BLAME * blame + DOUBT * best)        1 for an anchor

`praise` and `blame` add up the standing behind the positive and the negative ratings that the member had
received, and `best` is the highest standing behind a positive one. Nobody rises above their best endorser, so
accounts that rate each other gain nothing that did not come from outside.
"""

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings
from aggregation.scoring.standing.replay import Replay, numbers

UNKNOWN = 0.0
BLAME = 0.5
DOUBT = 0.25
"""One endorsement hands on 1 / (1 + DOUBT) of the endorser's standing."""
ANCHORS = 10


def default_anchors(community: Ratings) -> tuple[int, ...]:
    """Return the members who are trusted by default: the first ten to appear, a rater before their ratee.

    Later ratings can complete this list, but never change who is on it.
    """
    found: dict[int, None] = {}
    at = 0
    while at < len(community) and len(found) < ANCHORS:
        rows = slice(at, at := at + 10_000)
        members = np.column_stack([community.rater[rows], community.ratee[rows]]).ravel()
        found |= dict.fromkeys(members[members >= 0].tolist())
    return tuple(found)[:ANCHORS]


def fill(replay: Replay, column: Floats) -> None:
    start, polarity = replay.start, replay.community.polarity
    column[start:][replay.by_anchor[start:]] = 1.0
    praising, blaming = column[:start] * (polarity[:start] > 0), column[:start] * (polarity[:start] < 0)
    best = numbers(replay.initial_totals(np.maximum, praising))
    praise, blame = (
        numbers(replay.initial_totals(np.add, praising)),
        numbers(replay.initial_totals(np.add, blaming)),
    )
    counted, by_anchor = numbers(replay.initial_places()), numbers(replay.by_anchor)
    received, sign, standing = numbers(replay.received.rows), numbers(polarity), numbers(column)
    for row, rater, end in replay.steps():
        if counted[rater] < end:
            for each in received[counted[rater] : end]:
                if sign[each] > 0:
                    praise[rater] += standing[each]
                    best[rater] = max(best[rater], standing[each])
                elif sign[each] < 0:
                    blame[rater] += standing[each]
            counted[rater] = end
        if (top := best[rater]) > 0 and not by_anchor[row]:
            standing[row] = top * (praise[rater] / (praise[rater] + BLAME * blame[rater] + DOUBT * top))
