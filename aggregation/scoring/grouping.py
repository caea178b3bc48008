"""Group-by operations on arrays of ratings, such as finding the earlier ratings of the same ratee.

They use NumPy throughout, since a Python loop over a community's ratings would be slow.
"""

from functools import cached_property

import numpy as np

from aggregation.scoring.ratings import Floats, Ints, Mask, positions

_ODD = 0x5851F42D4C957F2D
"""A multiplier that spreads a key's bits, so that the highest ones serve as its hash."""


class Grouped:
    """An index of rows by key, such as a community's ratings by ratee.

    Groups are numbered from 0 in order of key. One extra, empty group stands for every unknown key.
    """

    def __init__(self, key: Ints) -> None:
        self.rows: Ints = np.argsort(key, kind="stable")
        """The rows, sorted by group and then by time. An index into this array is called a place."""
        key = key[self.rows]
        firsts = np.flatnonzero(np.concatenate([[True], key[1:] != key[:-1]])[: len(key)])
        self.keys: Ints = key[firsts]
        self.starts: Ints = np.append(firsts, len(key))
        """The index in `rows` at which each group begins, followed by the length of `rows`."""

    def before(self, keys: Ints, rows: Ints | int) -> tuple[Ints, Ints]:
        """Look up the group of each of `keys`, and find where its rows before a given row number end.

        `rows` has that row number for each key, or one for all. The result is the groups' numbers, and the
        ends as indexes into `self.rows`.
        """
        group = positions(self.keys, keys)
        return group, self.place(group, rows)

    def place(self, group: Ints, rows: Ints | int) -> Ints:
        """Return, for each group, the index in `self.rows` at which its rows before a given row number end.

        `rows` has that row number for each entry of `group`, or one for all.
        """
        return self._ascending.searchsorted(group * (len(self.rows) + 1) + rows)

    @cached_property
    def _ascending(self) -> Ints:
        return self.spread(np.arange(len(self.keys)) * (len(self.rows) + 1)) + self.rows

    def earlier(self, values: Floats) -> Floats:
        """Return, for each row, the sum of `values` over the earlier rows of its group.

        The sums use fixed point (multiples of 2^-30), so rounding cannot make one group depend on another.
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
        """Return the row numbers that have this key. The caller must know that at least one row has it."""
        group = self.keys.searchsorted(key)
        return self.rows[self.starts[group] : self.starts[group + 1]]

    def spread(self, by_group: Ints) -> Ints:
        """Repeat each group's value once for each of its rows, to line the values up with `self.rows`."""
        return np.repeat(by_group[: len(self.keys)], np.diff(self.starts))


def first_of_moment(time: Floats, rows: slice | Ints) -> Ints:
    """Return, for each of `rows`, the first row that has the same timestamp in the sorted array `time`.

    All rows before the returned one are strictly earlier.
    """
    return time.searchsorted(time[rows])


def pair_key(first: Ints, second: Ints) -> Ints:
    """Hash two member numbers into one 64-bit key. Two pairs collide with a probability of about 2^-64."""
    return first * _ODD + second


def maybe_among(keys: Ints, wanted: Ints) -> Mask:
    """Return a mask of the keys that are in `wanted`, with a few false positives.

    This is a Bloom filter with one hash, which is faster than the sort in `np.isin`.
    """
    marked = np.zeros(1 << (bits := min(22, len(wanted).bit_length() + 6)), np.bool_)
    marked[wanted * _ODD >> 64 - bits] = True
    return marked[keys * _ODD >> 64 - bits]


def maybe_repeated(keys: Ints) -> Ints:
    """Return the rows whose key occurs more than once, with a few false positives."""
    ascending = np.sort(keys)
    return np.flatnonzero(maybe_among(keys, ascending[1:][ascending[1:] == ascending[:-1]]))
