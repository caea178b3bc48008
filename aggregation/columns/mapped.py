"""Turning stored feedback into ratings that can be scored, by a community's lookup table and settings.

The lookup table gives each raw value, such as "4 stars", a number from 0 to 1.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from aggregation.columns.packed import DISPUTED, PackedColumns
from aggregation.columns.rules import CommunityRules, ScoringTable
from aggregation.columns.standing import Blob, standing_for
from aggregation.scoring import Outcome, Ratings
from aggregation.scoring.ratings import COLUMNS, Floats, Ints, Mask


@dataclass(frozen=True)
class MappedRatings:
    """Ratings whose raw values a lookup table has turned into numbers, and those that cannot be scored."""

    ratings: Ratings
    ids: Ints
    """The primary key of each rating's Feedback row."""
    left_out: dict[str, Floats]
    """The times of the ratings that cannot be scored, by cause."""
    dimensions: list[str]

    def excluded(self, as_of: float) -> dict[str, int]:
        counts = {cause: int(np.count_nonzero(times <= as_of)) for cause, times in self.left_out.items()}
        return {cause: count for cause, count in counts.items() if count}

    def with_standing(self, blobs: Iterable[Blob]) -> "MappedRatings":
        return replace(self, ratings=replace(self.ratings, standing=standing_for(self.ids, blobs)))


def apply_rules(
    columns: PackedColumns, rules: CommunityRules, own: Mask, dimension: str | None = None
) -> MappedRatings:
    """Turn raw feedback into ratings that can be scored, by the community's lookup table and settings.

    `own` is a mask of the ratings that a ratee gave to themselves, which are left out. With `dimension`, that
    detailed rating (such as "delivery") is used in place of the overall one.
    """
    rows, table = columns.rows, rules.table(dimension)
    words = rows["value"]
    if dimension:
        words = np.full(len(rows), -1)
        if dimension in columns.words:
            details = columns.details[columns.details["name"] == columns.words.index(dimension)]
            words[details["row"]] = details["value"]
    outcomes, outcome = _match(table, columns.words, words, rows["time"])
    disputed = rows["value"] == (columns.words.index(DISPUTED) if DISPUTED in columns.words else -1)
    counted = ~(own | disputed)
    [kept] = (counted & (outcome >= 0)).nonzero()
    kept = kept[rows["time"][kept].argsort(kind="stable")]
    left_out = {}
    if len(kept) < len(rows):
        causes = {
            "self": own,
            "disputed": ~own & disputed,
            "dimension": counted & (words < 0),
            "unmapped": counted & (words >= 0) & (outcome < 0),
        }
        left_out = {cause: rows["time"][mask] for cause, mask in causes.items() if mask.any()}
    # Where a column has one value throughout, a scalar is passed to save memory.
    gammas = np.array([rules.gamma(word) for word in columns.words] if rules.gammas else [])
    reports = not np.isnan(rows["reputation"]).all()
    ratings = Ratings.of(
        outcomes,
        time=rows["time"][kept],
        outcome=outcome[kept],
        rater=rows["rater"][kept],
        ratee=rows["ratee"][kept],
        amount=rows["amount"][kept],
        gamma=gammas[rows["currency"][kept]] if len(gammas) else rules.community.gamma,
        role=rows["role"][kept],
        reported=rules.credibility(rows["reputation"][kept]) if reports else np.nan,
    )
    return MappedRatings(ratings, rows["id"][kept], left_out, columns.dimensions)


def _match(table: ScoringTable, values: list[str], codes: Ints, times: Floats) -> tuple[list[Outcome], Ints]:
    """Look raw values up in the table. Return the outcomes, and each rating's index into them or -1.

    `codes` are indices into `values`, or -1. The table's own outcomes come first. They are followed by
    any values between two outcomes that these ratings have, such as 4.5 stars.
    """
    outcomes = {each: index for index, each in enumerate(table.scored)}
    matched = np.empty(len(codes), np.int32)
    for period in table.periods:
        rows = slice(None) if len(table.periods) == 1 else (period.start <= times) & (times < period.end)
        indices = np.full(len(values) + 1, -1, np.int32)
        for code in np.bincount(codes[rows] + 1)[1:].nonzero()[0].tolist():
            if found := table.outcome(values[code], period.start):
                indices[code] = outcomes.setdefault(found, len(outcomes))
        matched[rows] = indices[codes[rows]]
    return list(outcomes), matched


def join_ratings(earlier: Ratings, later: Ratings) -> Ratings:
    """Concatenate two consecutive lists of one community's ratings.

    An anonymous rater is represented by a negative number. Those in `later` are renumbered, so that none is
    mistaken for one in `earlier`.
    """
    if earlier.outcomes != later.outcomes:
        outcomes = tuple(dict.fromkeys(earlier.outcomes + later.outcomes))
        renumbered = np.array([outcomes.index(each) for each in later.outcomes], np.intp)
        later = replace(later, outcomes=outcomes, outcome=renumbered[later.outcome])
    lowest = min(0, int(earlier.rater.min(initial=0)))
    later = replace(later, rater=np.where(later.rater < 0, later.rater + lowest, later.rater))
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(earlier, name), getattr(later, name)]) for name in COLUMNS
    }
    standing = {name: np.concatenate([each, later.standing[name]]) for name, each in earlier.standing.items()}
    return replace(later, standing=standing, **columns)
