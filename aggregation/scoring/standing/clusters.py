"""Clusters of raters who may all be one person, since the same account first gave them credibility.

To endorse a member is to rate them positively while having some standing (earned trust) oneself. A member
belongs to the cluster of their first endorser, until endorsers from `INDEPENDENT` different clusters have
praised them. From then on they form a cluster of their own. A ring of accounts with at most five outside
endorsers therefore has at most five clusters, however its members rate each other.

The exception is an endorser who is trusted from the outset (an anchor): each member whom they endorse starts
a new cluster.
"""

from collections import defaultdict

import numpy as np

from aggregation.scoring.ratings import Floats
from aggregation.scoring.standing.replay import Replay, numbers

UNKNOWN = -1.0
INDEPENDENT = 6


def fill(replay: Replay, column: Floats) -> None:
    """Write into `column`, for each rating, the id of its rater's cluster: accounts that may be one person.

    The id is one member's number, stored as a float. Two members get the same float with a probability of
    about 2^-53.
    """
    community, start = replay.community, replay.start
    column[start:] = np.maximum(community.rater[start:], UNKNOWN)
    endorses = numbers((community.polarity > 0) & (community.standing["anchored"] > 0))
    received, by_anchor, cluster = numbers(replay.received.rows), numbers(replay.by_anchor), numbers(column)
    settled = np.zeros(replay.members + 1, np.bool_)
    counted, independent = numbers(replay.received.starts.copy()), numbers(settled)
    sponsors = defaultdict[int, list[float]](list)
    for row, rater, end in replay.steps(settled):
        if independent[rater] or by_anchor[row]:
            continue
        heard = sponsors[rater]
        for each in received[counted[rater] : end]:
            if endorses[each] and (sponsor := cluster[row if by_anchor[each] else each]) not in heard:
                heard.append(sponsor)
                if len(heard) == INDEPENDENT:
                    independent[rater] = True
                    del sponsors[rater]
                    break
        counted[rater] = end
        if heard and not independent[rater]:
            cluster[row] = heard[0]
