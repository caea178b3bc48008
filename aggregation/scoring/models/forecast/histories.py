"""Fading sums over many histories at once. A query is one case, and a fit has thousands.

Cases about one member share their ratings, so each rating is listed once, under the first case that sees it,
and the sums are carried forward from there.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aggregation.scoring.grouping import Grouped
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask

LONGEST_SILENCE = DAY
"""After the community's last rating, ages grow for this long."""
FORGOTTEN = -60.0
"""Half-lives after which a rating is lost in rounding. Arithmetic on numbers that underflow is slow."""


@dataclass(frozen=True)
class Histories:
    rows: Ints | slice
    """The ratings that the cases see. The methods take columns in this order."""
    sizes: Ints
    """How many of them each case adds."""
    continues: Mask
    """Whether a case also sees all that the one before it saw."""
    now: Floats
    asked: Ints
    """Takes the cases back to the order in which they were given, as the sums come out."""

    @classmethod
    def whole(cls, count: int, now: float) -> Self:
        return cls(slice(None), np.array([count]), np.array([False]), np.array([now]), np.array([0]))

    @classmethod
    def before(cls, grouped: Grouped, keys: Ints, time: Floats, moment: Floats) -> Self:
        """For each key, its ratings from strictly before `moment`, aged by the community's clock."""
        earlier = time.searchsorted(moment)
        now = np.minimum(moment, time[np.maximum(earlier - 1, 0)] + LONGEST_SILENCE)
        group, end = grouped.before(keys, earlier)
        order = np.lexsort((moment, group))
        group, end = group[order], end[order]
        continues = np.diff(group, prepend=-1) == 0
        sizes = end - np.where(continues, np.roll(end, 1), grouped.starts[group])
        places = np.repeat(end - sizes.cumsum(), sizes)
        places += np.arange(len(places))
        return cls(grouped.rows[places], sizes, continues, now[order], np.argsort(order))

    def earlier(self, values: Floats) -> Floats:
        """For each rating, the sum of `values` over the ratings before it in its history."""
        sums = np.concatenate([[0.0], values.cumsum()])
        return sums[:-1] - np.repeat(sums[self._firsts()], self.sizes)

    def days_since(self, which: Mask, time: Floats) -> Floats:
        """For each case, the age of its last rating among `which`, and 0 without one."""
        places = np.append(-1, np.flatnonzero(which))
        last = places[places.searchsorted(self.sizes.cumsum()) - 1]
        days, found = np.zeros(len(last)), last >= self._firsts()
        days[found] = (self.now[found] - time[last[found]]) / DAY
        return days[self.asked]

    def total(self, values: Floats) -> Floats:
        return self._carried(self._added(values), self.continues.astype(np.float64))

    def by_age(self, weight: Floats, bad: Mask, time: Floats, half_life_days: float) -> Floats:
        """The good and the bad weight, as two rows, halved for every half-life of age."""
        return self._faded(weight, bad, time, self.now, half_life_days * DAY)

    def by_rank(self, weight: Floats, bad: Mask, half_life: float) -> Floats:
        """The same, halved for every `half_life` of weight that came later.

        Two ratings of half the weight come to one whole, so a light one never takes more than it adds.
        """
        clock = np.concatenate([[0.0], weight.cumsum()])
        now, rate = clock[self.sizes.cumsum()], -np.log(2) / half_life
        rows = slice(clock[1:].searchsorted(now[0] + FORGOTTEN * half_life) if len(now) == 1 else 0, None)
        added = np.expm1(rate * weight[rows]) / np.expm1(rate)
        return self._faded(added, bad[rows], clock[1:][rows], now, half_life)

    def _firsts(self) -> Ints:
        return np.maximum.accumulate(np.where(self.continues, 0, self.sizes.cumsum() - self.sizes))

    def _faded(self, weight: Floats, bad: Mask, clock: Floats, now: Floats, half_life: float) -> Floats:
        if len(now) == 1:
            rows = slice(clock.searchsorted(now[0] + FORGOTTEN * half_life), None)
            left = weight[rows] * np.exp2((clock[rows] - now[0]) / half_life)
            return np.array([[(left * ~bad[rows]).sum()], [(left * bad[rows]).sum()]])
        left = np.repeat(now, self.sizes)
        np.subtract(clock, left, out=left)
        left /= half_life
        np.exp2(np.maximum(left, FORGOTTEN, out=left), out=left)
        left *= weight
        added = np.array([self._added(left * ~bad), self._added(left * bad)])
        passed = np.clip(-np.diff(now, prepend=0.0) / half_life, FORGOTTEN, 0)
        return self._carried(added, np.exp2(passed) * self.continues)

    def _added(self, values: Floats) -> Floats:
        if len(self.sizes) == 1:
            return values.sum(keepdims=True)
        sums, some = np.zeros(len(self.sizes)), self.sizes > 0
        sums[some] = np.add.reduceat(values, (self.sizes.cumsum() - self.sizes)[some])
        return sums

    def _carried(self, sums: Floats, kept: Floats) -> Floats:
        """S[i] += kept[i] * S[i - 1] all along, in steps that double."""
        reach = 1
        while kept.any():
            sums[..., reach:] += kept[reach:] * sums[..., :-reach]
            kept[reach:] = kept[reach:] * kept[:-reach]
            reach *= 2
        return sums[..., self.asked]
