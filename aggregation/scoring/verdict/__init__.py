"""The verdict: one level, one chance and the reasons, from a ratee's records in all their communities.

`summarise_record` does the costly work for one community, and may be cached. `verdict_for` pools the
summaries. docs/verdict.md has the rules.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from aggregation.scoring.interval import wilson
from aggregation.scoring.language import gettext
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.pooling import pool
from aggregation.scoring.verdict.reasons import about_the_record, serious_warnings
from aggregation.scoring.verdict.summary import RecordSummary, summarise_record

__all__ = ["Level", "RecordSummary", "Verdict", "summarise_record", "verdict_for"]

Level = Literal["good", "caution", "poor", "unproven"]


@dataclass(frozen=True)
class Verdict:
    """Whether to deal with the ratee. `chance` is that the next deal goes well, and null if `unproven`."""

    level: Level
    chance: float | None
    interval: tuple[float, float] | None
    reasons: list[str]
    """Sentences for the querying agent, the weightiest first."""


def verdict_for(
    summaries: Mapping[str, RecordSummary | None],
    weights: Mapping[str, float],
    *,
    as_of: float,
    amount: float | None = None,
    left_out: int = 0,
) -> Verdict:
    """The verdict on one ratee. `summaries` and `weights` are by community, and weight 0 leaves one out.

    `amount` is the deal in mind. `left_out` counts the ratee's ratings that could not be scored.
    """
    pooled = pool(summaries, weights)
    chance, serious = pooled.chance, list(serious_warnings(pooled, amount, left_out))
    reasons = [*serious, *about_the_record(pooled, as_of, amount)]
    is_poor = chance is not None and chance < thresholds.POOR_BELOW
    if chance is None or pooled.evidence < (thresholds.ENOUGH_FOR_POOR if is_poor else thresholds.ENOUGH):
        if pooled.records:
            reasons.insert(0, gettext("Too few credible raters have dealt with this ratee to say."))
        return Verdict("unproven", None, None, reasons)
    level: Level = "poor" if is_poor else "caution" if serious or chance < thresholds.GOOD_FROM else "good"
    if level == "good":
        message = gettext("The record is worth about %(raters)s credible raters, with no serious warning.")
        reasons.insert(0, message % {"raters": f"{pooled.evidence:,.0f}"})
    elif level == "caution" and not serious:
        message = gettext("The chance is below the %(least)s that a good verdict needs.")
        reasons.append(message % {"least": f"{thresholds.GOOD_FROM:.0%}"})
    return Verdict(level, chance, wilson(chance, pooled.evidence), reasons)
