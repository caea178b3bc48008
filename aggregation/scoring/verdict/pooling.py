"""Combining a ratee's chances of a good deal in several communities into one, as a weighted mean.

    chance = sum(M * chance in a community) / sum(M)        M = weight * own * E^2 / (E^2 + THIN^2)

`weight` is the query's weight for the community, and E is its evidence: the total weight of its ratings. For
a community that pulls the chance up, E covers only the praise, so that a complaint never adds to that pull.
`own` is the part of E that is not copied from another community. THIN discounts a community with few ratings.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aggregation.scoring.ratings import Floats, Mask
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.mirrors import mirrored
from aggregation.scoring.verdict.summary import RecordSummary

THIN = 3
"""The total weight of ratings at which a community counts half. One rating, easily faked, counts a tenth."""


class Part(NamedTuple):
    """One community's contribution to a ratee's verdict, with the weight that the query gives it.

    The counts and totals leave out copied ratings that are already counted in another community.
    """

    record: RecordSummary
    weight: float
    evidence: float
    praised: float
    good: int
    bad: int


class Pool(NamedTuple):
    """A ratee's ratings from all their communities, combined. A rating that several hold is counted once."""

    parts: Sequence[Part]
    """One part for each community, lowest chance first, except those with weight 0 or only copied ratings."""
    chance: float | None
    """The pooled chance of a good deal, or None if there are no ratings."""
    evidence: float
    praised: float
    has_copies: bool

    @property
    def records(self) -> list[RecordSummary]:
        return [part.record for part in self.parts]

    @property
    def sample_size(self) -> float:
        """The effective number of credible raters behind `chance`, which sets the width of its interval."""
        masses = [
            (mass, min(part.evidence, part.record.sample_size))
            for part in self.parts
            if (mass := _weight_below(part))
        ]
        total = sum(mass for mass, _ in masses)
        return 1 / sum((mass / total) ** 2 / evidence for mass, evidence in masses)

    def without(self, left_out: Part) -> "Pool":
        return _pooled([part for part in self.parts if part is not left_out], self.has_copies)


def pool(summaries: Mapping[str, RecordSummary | None], weights: Mapping[str, float]) -> Pool:
    whole = [
        Part(each, weights[name], each.evidence, each.praised, len(each.times.good), len(each.times.bad))
        for name, each in sorted(summaries.items())
        if each and weights[name] > 0
    ]
    parts = _count_copies_once(whole) if len(whole) > 1 else whole
    return _pooled(
        parts, sum(part.good + part.bad for part in parts) < sum(part.record.read for part in whole)
    )


def _pooled(parts: Sequence[Part], has_copies: bool) -> Pool:
    evidence, praised = sum(part.evidence for part in parts), sum(part.praised for part in parts)
    if len(parts) < 2 or not evidence:
        return Pool(parts, parts[0].record.chance if parts else None, evidence, praised, has_copies)
    # Which communities lie below the pooled chance is not known yet. The right split gives the lowest mean.
    chances = []
    for below in range(1, len(parts) + 1):
        masses = [*map(_weight_below, parts[:below]), *map(_weight_above, parts[below:])]
        if total := sum(masses):
            chances.append(sum(m / total * p.record.chance for m, p in zip(masses, parts, strict=True)))
    # Only a long record elsewhere can lift one that has several complaints.
    chances += [
        part.record.chance
        for part in parts
        if part.record.bad >= thresholds.SEVERAL and praised - part.praised < thresholds.LONG
    ]
    return Pool(parts, min(chances, default=parts[0].record.chance), evidence, praised, has_copies)


def _weight_below(part: Part) -> float:
    """Return how much a community counts in the ratee's overall chance, if it pulls that chance down.

    All its ratings add to this weight, both praise and complaints.
    """
    return part.weight * part.evidence * part.record.evidence**2 / (part.record.evidence**2 + THIN**2)


def _weight_above(part: Part) -> float:
    """Return how much a community counts in the ratee's overall chance, if it pulls that chance up.

    Only its praise adds to this weight, so that a complaint never strengthens the pull.
    """
    return part.weight * part.praised * part.record.praised**2 / (part.record.praised**2 + THIN**2)


def _count_copies_once(parts: list[Part]) -> list[Part]:
    """Return the `parts` adjusted so that a rating which several communities hold counts in only one.

    A community is dropped if others hold all its ratings. Any other shared rating counts in the community
    where the ratee's chance of a good deal is lowest.
    """
    originals: list[Part] = []
    for part in sorted(parts, key=_likeliest_original):
        rest = _without_copies(part, [each for each in originals if _can_replace(each.record, part.record)])
        if rest.good or rest.bad:
            originals.append(part)
    originals.sort(key=lambda part: part.record.chance)
    return [_without_copies(part, originals[:place]) for place, part in enumerate(originals)]


def _likeliest_original(part: Part) -> tuple[float, ...]:
    """Return a sort key that puts first the community whose ratings the others most likely copied."""
    record = part.record
    return record.usual_rate is None, -record.read, -part.weight, record.usual_rate or 0, record.chance


def _can_replace(original: RecordSummary, copy: RecordSummary) -> bool:
    """Return whether a ratee's ratings in one community (`copy`) may be dropped as duplicates of `original`.

    They are kept if `copy` has over twice the credible praise of `original`, or if complaints are usually
    under half as common in its community. Otherwise a community's manager could erase a ratee's history
    elsewhere by copying it.
    """
    worthless = copy.praised >= thresholds.ENOUGH and original.praised < copy.praised / 2
    return not worthless and (original.usual_rate or 0) <= 2 * (copy.usual_rate or 1)


def _without_copies(part: Part, others: Sequence[Part]) -> Part:
    record = part.record
    found = [
        (other.record, *both) for other in others if (both := mirrored(record.times, other.record.times))
    ]
    if not found:
        return part
    # A rating that several others hold is still taken off only once, and for no more than it counts there.
    here = _totals(record, np.logical_or.reduce([ours for _, ours, _ in found]))
    there = sum(_totals(other, theirs) for other, _, theirs in found)
    good, bad, good_weight, bad_weight = np.minimum(here, there).tolist()
    return part._replace(
        evidence=max(0, record.evidence - good_weight - bad_weight),
        praised=max(0, record.praised - good_weight),
        good=part.good - int(good),
        bad=part.bad - int(bad),
    )


def _totals(record: RecordSummary, marked: Mask) -> Floats:
    """Total the ratings in the mask `marked`, as [good count, bad count, good weight, bad weight]."""
    good, bad = np.split(marked, [len(record.times.good)])
    return np.array([good.sum(), bad.sum(), record.praise[1] @ good, record.complaints @ bad])
