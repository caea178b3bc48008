"""The rater's own Sporas reputation, as R / D, from strictly earlier feedback and at default parameters.

Only each rater's latest rating counts, so a repeated rating means walking the ratee's history again. Doing so
every time would be quadratic. Each member therefore earns a few steps with every rating given or received,
and a walk waits until it is paid for, by them or from a reserve that covers a small community entirely.
Until then the rater's previous rating stands in for the new one. No rater ever counts twice.
"""

from array import array
from collections import defaultdict
from math import isnan

import numpy as np

from aggregation.scoring.ratings import Floats, Ratings, positions
from aggregation.scoring.sporas_rule import MEMORY, RATER_FLOOR, THETA, D, mark, walk
from aggregation.scoring.standing.replay import rows

UNKNOWN = 0.0

STEPS_PER_RATING = 8
RESERVE = 2_000_000
LONGEST_WALK = round(MEMORY * THETA * D / RATER_FLOOR)
"""Older ratings are forgotten even if every rater since was at the floor."""


class _Member:
    __slots__ = ("credit", "outdated", "raters", "reputation", "rows")

    def __init__(self) -> None:
        self.reputation = 0.0
        self.rows = array("I")
        self.raters = 0
        self.outdated = False
        self.credit = 0


class _Ledger:
    """Members' reputations as the ratings come in. Memory views give Python numbers without a copy."""

    def __init__(self, community: Ratings) -> None:
        self.members: defaultdict[int, _Member] = defaultdict(_Member)
        self.reserve = RESERVE
        self.replaced = bytearray(len(community))
        self.gains = array("d")
        self.marks = array("d", mark(community.value).tobytes())
        # The reputation of someone who never rates is never asked for.
        raters = np.unique(community.rater)
        self.ratees = np.where(positions(raters, community.ratee) < len(raters), community.ratee, -1).data
        earlier, later = community.repeats()
        previous = np.full(len(community), -1)
        previous[later] = earlier
        self.previous = previous.data

    def receive(self, row: int) -> None:
        if self.ratees[row] < 0:
            return
        member = self.members[self.ratees[row]]
        member.rows.append(row)
        member.credit += STEPS_PER_RATING
        if self.previous[row] < 0:
            member.raters += 1
            member.reputation = walk((self.marks[row],), (self.gains[row],), member.reputation)[-1]
        else:
            self.replaced[self.previous[row]] = member.outdated = True

    def reputation(self, rater: int) -> float:
        member = self.members.get(rater)
        if member is None:
            return UNKNOWN
        member.credit += STEPS_PER_RATING
        if member.outdated and self._pay(member):
            replaced, marks, gains = self.replaced, self.marks, self.gains
            counted = [row for row in member.rows if not replaced[row]][-LONGEST_WALK:]
            member.reputation = walk([marks[row] for row in counted], [gains[row] for row in counted])[-1]
            member.rows = array("I", counted)
            member.outdated = False
        return member.reputation

    def _pay(self, member: _Member) -> bool:
        steps = min(member.raters, LONGEST_WALK)
        if steps <= member.credit:
            member.credit -= steps
        elif steps <= self.reserve:
            self.reserve -= steps
        else:
            return False
        return True


def replay(community: Ratings) -> Floats:
    ledger = _Ledger(community)
    standing = array("d")
    floor = RATER_FLOOR / D
    now, received = -np.inf, 0
    for row, (time, rater, reported) in enumerate(rows(community.time, community.rater, community.reported)):
        if time > now:  # Ratings of one moment must not see each other.
            for earlier in range(received, row):
                ledger.receive(earlier)
            now, received = time, row
        standing.append(own := ledger.reputation(rater))
        ledger.gains.append(max(floor, own if isnan(reported) else reported) / THETA)
    return np.array(standing)
