"""Building the fake ratings of a simulated attack, which follow the target member's last real rating."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from aggregation.scoring import Ratings
from aggregation.scoring.credibility import proven


class Attacker(NamedTuple):
    """An account that the attacker controls, with the reputation that the community reports for it."""

    member: int
    reported: float


class Fake(NamedTuple):
    time: float
    outcome: int
    rater: int
    ratee: int
    amount: float
    reported: float


def with_fakes(community: Ratings, fakes: Sequence[Fake]) -> Ratings:
    columns: dict[str, Any] = dict(zip(Fake._fields, zip(*fakes, strict=True), strict=True))
    added = Ratings.of(community.outcomes, **columns)
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(community, name), getattr(added, name)])
        for name in (*Fake._fields, "size", "role")
    }
    return replace(community, standing={}, **joined)[np.argsort(joined["time"], kind="stable")]


class TooFewMembers(Exception):
    """The community lacks the established accounts that the attack needs."""


class Scene:
    """A builder for one simulated attack on one member: it supplies accounts, and collects their `fakes`."""

    def __init__(self, community: Ratings, target: int, unused: Iterator[int]) -> None:
        self._real = community[community.ratee == target]
        self._past = community.until(self._real.time[-1])
        self._unused = unused
        self.target = target
        self.scored_as = target
        """The account whose score the attacker shows afterwards."""
        self.now = float(self._real.time[-1])
        self.fakes: list[Fake] = []

    def needed_for(self, share: float) -> int:
        """Return how many ratings must be added to the target's to make up `share` of the total."""
        return round(len(self._real) * share / (1 - share))

    def new_accounts(self, count: int) -> list[Attacker]:
        reported = np.nan if np.isnan(self._past.reported).all() else 0.0
        return [Attacker(member, reported) for member in islice(self._unused, count)]

    def established_accounts(self, count: int) -> list[Attacker]:
        """Pick real accounts for the attacker: the `count` most trusted raters yet to rate the target.

        In a tie, whoever has given more ratings is picked. Raises `TooFewMembers` if there are not enough.
        """
        if not count:
            return []
        past = self._past[self._past.rater >= 0]
        rows = np.flatnonzero(past.latest() & ~past.by([self.target, *self._real.rater.tolist()]))
        if len(rows) < count:
            raise TooFewMembers
        given = np.bincount(past.raters.code)[past.raters.code[rows]]
        best = rows[np.lexsort((-given, -proven(past)[rows]))[:count]]
        return list(map(Attacker, past.rater[best].tolist(), past.reported[best].tolist()))

    def rate(
        self,
        raters: Sequence[Attacker],
        ratee: int | None = None,
        *,
        top: bool = True,
        seconds_apart: float = 1,
        amount: float = np.nan,
    ) -> None:
        """Add one fake rating from each of `raters`: the scale's best if `top` is true, else its worst.

        The ratings go to the attack's target, or to `ratee` if that is given.
        """
        values = [outcome.value for outcome in self._real.outcomes]
        outcome = values.index(max(values) if top else min(values))
        for rater in raters:
            self.now += seconds_apart
            to = self.target if ratee is None else ratee
            self.fakes.append(Fake(self.now, outcome, rater.member, to, amount, rater.reported))
