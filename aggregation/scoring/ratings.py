"""The scoring library's data types: ratings held as NumPy columns, each rating with a value from 0 to 1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

DAY = 86_400.0
DEFAULT_GAMMA = 400.0
FEW = 100
"""Up to this many values, a Python set is quicker than `np.unique`."""
ROLES = {"seller": 1, "buyer": 2}
"""Codes of the `role` column. 0 is a rating that names no role."""


@dataclass(frozen=True)
class Outcome:
    """One possible rating on a community's scale, such as four stars, with its `value` from 0 to 1.

    `polarity` is 1 (positive), 0 (neutral) or -1 (negative).
    """

    name: str
    value: float
    polarity: int


class Raters(NamedTuple):
    """The distinct raters in a `Ratings`, and each rating's index among them, to group without sorting."""

    members: Ints
    """The distinct raters, ascending. A selection of ratings may keep some that no longer occur in it."""
    code: Ints
    """Each rating's index into `members`."""


def positions(ascending: Ints, members: ArrayLike) -> Ints:
    """Return the index of each of `members` in `ascending`, or `len(ascending)` if it is not there."""
    wanted = np.asarray(members, np.int64)
    at = ascending.searchsorted(wanted)
    return np.where(ascending.take(at, mode="clip") == wanted, at, len(ascending)) if len(ascending) else at


@dataclass(frozen=True)
class Ratings:
    """A table of ratings from one community, held as NumPy columns: one ratee's ratings, or everybody's.

    Rows are in order of time, then id. Each member is identified by an integer, the same one as rater and as
    ratee. A rating without a rater gets a unique negative integer, so no two such ratings seem to share a
    rater. The columns may be shared between queries and must not be written to.
    """

    outcomes: tuple[Outcome, ...]
    time: Floats
    """When each rating was given, in Unix seconds."""
    outcome: Ints
    """Each rating's index into `outcomes`."""
    rater: Ints
    ratee: Ints
    amount: Floats
    """The amount of each deal, or NaN where the rating has none."""
    size: Floats
    """The size of each deal from 0 to 1: tanh(amount / gamma), or 0.5 without an amount."""
    role: Ints
    reported: Floats
    """The rater's reputation on 0..1 as the community reported it. NaN where it did not."""
    standing: Mapping[str, Floats] = field(default_factory=dict)
    """Extra columns by name, from `with_standing`: each rater's credibility, and the forecast's weights."""

    @classmethod
    def of(
        cls,
        outcomes: Sequence[Outcome],
        *,
        time: ArrayLike,
        outcome: ArrayLike,
        rater: ArrayLike = -1,
        ratee: ArrayLike = 0,
        amount: ArrayLike = np.nan,
        gamma: ArrayLike = DEFAULT_GAMMA,
        role: ArrayLike = 0,
        reported: ArrayLike = np.nan,
        standing: Mapping[str, ArrayLike] | None = None,
    ) -> Self:
        """Build a `Ratings` from arrays, sorted by time. Ratings with the same time keep the order given.

        A single value stands for a whole column. Any negative `rater` means that the rating names none.
        """
        times = np.asarray(time, np.float64)
        order = slice(None) if (times[:-1] <= times[1:]).all() else np.argsort(times, kind="stable")

        def column(values: ArrayLike, dtype: type) -> Any:
            array: NDArray[Any] = np.asarray(values, dtype)
            return _read_only(
                (array if array.shape == times.shape else np.broadcast_to(array, times.shape))[order]
            )

        raters, amounts = column(rater, np.int64), column(amount, np.float64)
        with np.errstate(over="ignore"):
            gammas = gamma if isinstance(gamma, float) else column(gamma, np.float64)
            size = np.where(np.isnan(amounts), 0.5, np.tanh(amounts / gammas))
        return cls(
            outcomes=tuple(outcomes),
            time=column(times, np.float64),
            outcome=column(outcome, np.intp),
            rater=_read_only(np.where(raters < 0, -1 - np.arange(len(times)), raters)),
            ratee=column(ratee, np.int64),
            amount=amounts,
            size=_read_only(size),
            role=column(role, np.int8),
            reported=column(reported, np.float64),
            standing={name: column(values, np.float64) for name, values in (standing or {}).items()},
        )

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | Mask | Ints) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)  # Convert the mask once, rather than for every column.
        columns = {name: getattr(self, name)[rows] for name in COLUMNS}
        standing = {name: column[rows] for name, column in self.standing.items()}
        selection = replace(self, standing=standing, **columns)
        if "raters" in vars(self):
            vars(selection)["raters"] = Raters(self.raters.members, self.raters.code[rows])
        return selection

    @property
    def value(self) -> Floats:
        """Each rating's value from 0 to 1, which the models' formulas call `v`."""
        return np.array([outcome.value for outcome in self.outcomes], np.float64)[self.outcome]

    @property
    def polarity(self) -> Ints:
        return np.array([outcome.polarity for outcome in self.outcomes], np.int8)[self.outcome]

    @cached_property
    def raters(self) -> Raters:
        """The distinct raters, and each rating's index among them.

        The result is cached, and subsets that are taken afterwards, as in `ratings[mask]`, reuse it.
        """
        if len(self) > FEW:
            return Raters(*np.unique(self.rater, return_inverse=True))
        members = np.array(sorted(set(self.rater.tolist())), np.int64)
        return Raters(members, members.searchsorted(self.rater))

    def by(self, members: ArrayLike) -> Mask:
        """Return a mask of the ratings that any of `members` gave."""
        wanted = np.zeros(len(self.raters.members) + 1, np.bool_)
        wanted[positions(self.raters.members, members)] = True
        return wanted[self.raters.code]

    def latest(self) -> Mask:
        """Return a mask of each rater's last rating among these."""
        last = np.full(len(self.raters.members), -1)
        np.maximum.at(last, self.raters.code, np.arange(len(self)))
        is_last = np.zeros(len(self), np.bool_)
        is_last[last[last >= 0]] = True
        return is_last

    def repeats(self) -> tuple[Ints, Ints]:
        """Return the rows whose rater later rated the same ratee again, and the rows of those repeats."""
        order = np.lexsort((self.rater, self.ratee))
        again = (np.diff(self.rater[order]) == 0) & (np.diff(self.ratee[order]) == 0)
        return order[:-1][again], order[1:][again]

    def until(self, moment: float) -> Self:
        """Return the ratings given at `moment` or before."""
        end = int(self.time.searchsorted(moment, "right"))
        return self if end == len(self) else self[:end]

    def revalued(self, values: Mapping[str, float]) -> Self:
        """Return the same ratings with new values for some outcomes, as in `{"neutral": 0.3}`.

        Whether an outcome is positive, neutral or negative does not change.
        """
        if all(values.get(o.name, o.value) == o.value for o in self.outcomes):
            return self
        outcomes = tuple(Outcome(o.name, values.get(o.name, o.value), o.polarity) for o in self.outcomes)
        return replace(self, outcomes=outcomes)


COLUMNS = [each.name for each in fields(Ratings) if each.name not in {"outcomes", "standing"}]


def _read_only(column: NDArray[Any]) -> NDArray[Any]:
    """Guard a column against writes, since caches share it between queries."""
    column.setflags(write=False)
    return column
