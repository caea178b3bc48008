"""A community's rows grouped by a key, to find what came before a given row without a replay."""

from functools import cached_property

import numpy as np

from aggregation.scoring.ratings import Floats, Ints, Mask, positions

_ODD = 0x5851F42D4C957F2D
"""A multiplier that spreads a key's bits, so that the highest ones serve as its hash."""


class Grouped:
    """Groups are numbered from 0. One more group, which is empty, stands for every unknown key."""

    def __init__(self, key: Ints) -> None:
        self.rows: Ints = np.argsort(key, kind="stable")
        """The rows, sorted by group and then by time. A place is an index into this array."""
        key = key[self.rows]
        firsts = np.flatnonzero(np.concatenate([[True], key[1:] != key[:-1]])[: len(key)])
        self.keys: Ints = key[firsts]
        self.starts: Ints = np.append(firsts, len(key))
        """Each group's first place."""

    def before(self, keys: Ints, rows: Ints | int) -> tuple[Ints, Ints]:
        """Each key's group, and the place at which that group's rows before `rows` end."""
        group = positions(self.keys, keys)
        return group, self.place(group, rows)

    def place(self, group: Ints, rows: Ints | int) -> Ints:
        """The place at which each group's rows before `rows` end."""
        return self._ascending.searchsorted(group * (len(self.rows) + 1) + rows)

    @cached_property
    def _ascending(self) -> Ints:
        return self.spread(np.arange(len(self.keys)) * (len(self.rows) + 1)) + self.rows

    def earlier(self, values: Floats) -> Floats:
        """For each row, the sum of `values` over the earlier rows of its group.

        It adds whole multiples of 2^-30, so that no rounding makes one group's sums depend on the others.
        """
        sums = np.zeros(len(values) + 1, np.int64)
        np.multiply(values[self.rows], 2**30, out=sums[1:], casting="unsafe")
        np.cumsum(sums, out=sums)
        sums[:-1] -= self.spread(sums[self.starts])
        found = np.empty(len(values))
        found[self.rows] = sums[:-1]
        found /= 2**30
        return found

    def rows_of(self, key: int) -> Ints:
        """The rows of one key, which must occur."""
        group = self.keys.searchsorted(key)
        return self.rows[self.starts[group] : self.starts[group + 1]]

    def spread(self, by_group: Ints) -> Ints:
        """A number for each group, repeated for each of its places."""
        return np.repeat(by_group[: len(self.keys)], np.diff(self.starts))


def first_of_moment(time: Floats, rows: slice | Ints) -> Ints:
    """For each of `rows`, the first row of its moment. Only the rows before that are strictly earlier."""
    return time.searchsorted(time[rows])


def pair_key(first: Ints, second: Ints) -> Ints:
    """One key for two members. The product wraps around, and two pairs agree by a chance of 2^-64."""
    return first * _ODD + second


def maybe_among(keys: Ints, wanted: Ints) -> Mask:
    """True for the keys that are in `wanted`, and for a few others. It hashes, where `np.isin` sorts."""
    marked = np.zeros(1 << (bits := min(22, len(wanted).bit_length() + 6)), np.bool_)
    marked[wanted * _ODD >> 64 - bits] = True
    return marked[keys * _ODD >> 64 - bits]


def maybe_repeated(keys: Ints) -> Ints:
    """The rows whose key occurs more than once, and a few others."""
    ascending = np.sort(keys)
    return np.flatnonzero(maybe_among(keys, ascending[1:][ascending[1:] == ascending[:-1]]))
