"""Pooling communities by their evidence and the querying agent's weights.

    chance = sum(M_j * chance_j) / sum(M_j)    M_j = W_j * own_j * E_j * E_j^2 / (E_j^2 + THIN^2)

E_j is a community's evidence, and own_j the share of its ratings that no stronger community also holds.
"""

from collections.abc import Mapping
from typing import NamedTuple

from aggregation.scoring.verdict.mirrors import mirrored
from aggregation.scoring.verdict.summary import RecordSummary

THIN = 3
"""A record with this much evidence counts half. One rating, which anybody can upload, counts a tenth."""


class Pool(NamedTuple):
    records: Mapping[str, RecordSummary]
    """By community, strongest first. One with weight 0, or that only mirrors others, is not among them."""
    chance: float | None
    """None without any evidence."""
    evidence: float
    """The effective sample size of `chance`, in credible raters."""
    good: int
    bad: int
    mirrored: int
    """The copies of ratings. `good` and `bad` count the ratings that were read, less those copies."""


def pool(summaries: Mapping[str, RecordSummary | None], weights: Mapping[str, float]) -> Pool:
    counted = [(name, each) for name, each in summaries.items() if each and weights[name] > 0]
    counted.sort(key=lambda pair: (-weights[pair[0]] * pair[1].evidence, pair[0]))
    records: dict[str, RecordSummary] = {}
    terms, all_good, all_bad, copies = [], 0, 0, 0
    for name, record in counted:
        good, bad = len(record.times.good), len(record.times.bad)
        for stronger in records.values():
            same_good, same_bad = mirrored(record.times, stronger.times)
            good, bad = max(0, good - same_good), max(0, bad - same_bad)
        all_good, all_bad, copies = all_good + good, all_bad + bad, copies + record.read - good - bad
        if good + bad:
            records[name] = record
        own = record.evidence * (good + bad) / record.read
        if mass := weights[name] * own * record.evidence**2 / (record.evidence**2 + THIN**2):
            terms.append((mass, record.chance, own))
    if not (total := sum(mass for mass, _, _ in terms)):
        return Pool(records, None, 0.0, all_good, all_bad, copies)
    chance = sum(mass / total * chance for mass, chance, _ in terms)
    evidence = 1 / sum((mass / total) ** 2 / own for mass, _, own in terms)
    return Pool(records, chance, evidence, all_good, all_bad, copies)
