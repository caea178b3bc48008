"""Clusters of raters who may all be one person, since they owe their standing to the same sponsor.

A member belongs to the cluster of their first endorser, until endorsers from `INDEPENDENT` different clusters
have praised them. From then on they form a cluster of their own. So a ring of accounts with at most five
sponsors has at most five clusters, however its members rate each other.

Anchors are trusted, so each member whom an anchor endorses starts a new cluster.
"""

from collections import defaultdict

import numpy as np

from aggregation.scoring.ratings import Floats
from aggregation.scoring.standing.replay import Replay, numbers

UNKNOWN = -1.0
INDEPENDENT = 6


def fill(replay: Replay, column: Floats) -> None:
    """Write each rater's cluster into `column`.

    A cluster is named by a member's number, stored as a float. Two members collide with a probability of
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
