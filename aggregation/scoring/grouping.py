"""A community's rows grouped by a key, to find what came before a given row without a replay."""

import numpy as np

from aggregation.scoring.ratings import Floats, Ints, positions


class Grouped:
    """Groups are numbered from 0. One more group, which is empty, stands for every unknown key."""

    def __init__(self, key: Ints) -> None:
        self.rows: Ints = np.argsort(key, kind="stable")
        """Group by group, and in time order within each. A place is an index into this."""
        key = key[self.rows]
        firsts = np.flatnonzero(np.concatenate([[True], key[1:] != key[:-1]])[: len(key)])
        self.keys: Ints = key[firsts]
        self.starts: Ints = np.append(firsts, len(key))
        """Each group's first place."""

    def before(self, keys: Ints, rows: Ints | int) -> tuple[Ints, Ints]:
        """Each key's group, and the place at which that group's rows before `rows` end."""
        size = len(self.rows) + 1
        ascending = self.spread(np.arange(len(self.keys)) * size)
        ascending += self.rows
        group = positions(self.keys, keys)
        return group, ascending.searchsorted(group * size + rows)

    def rows_of(self, key: int) -> Ints:
        """For a key that occurs."""
        group = self.keys.searchsorted(key)
        return self.rows[self.starts[group] : self.starts[group + 1]]

    def spread(self, by_group: Ints) -> Ints:
        """A number for each group, repeated for each of its places."""
        return np.repeat(by_group[: len(self.keys)], np.diff(self.starts))


def first_of_moment(time: Floats, rows: slice | Ints) -> Ints:
    """For each of `rows`, the first row of its moment. Only the rows before that are strictly earlier."""
    return time.searchsorted(time[rows])
