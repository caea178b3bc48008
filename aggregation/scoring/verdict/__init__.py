"""The verdict on whether to deal with a ratee, from their ratings in all their communities.

A verdict has a level (`good`, `caution`, `poor` or `unproven`), the chance that the next deal goes well, and
reasons. `summarise_record` does the costly work for one community, and its result may be cached for the day.
`verdict_for` combines the summaries. docs/reference/verdict.md has the rules.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from aggregation.scoring.interval import wilson
from aggregation.scoring.language import gettext
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.flags import Flag, Question
from aggregation.scoring.verdict.levels import Judgement, Level, judge
from aggregation.scoring.verdict.pooling import pool
from aggregation.scoring.verdict.reasons import counts, notes
from aggregation.scoring.verdict.summary import RecordSummary, summarise_record

__all__ = ["VERSION", "Flag", "Level", "RecordSummary", "Verdict", "summarise_record", "verdict_for"]

VERSION = 2
"""The version of the rules. It is raised whenever the same ratings would give another verdict."""


@dataclass(frozen=True)
class Verdict:
    """Advice on whether to deal with the ratee, with the reasons for it.

    `chance` is the probability that the next deal goes well. It is null if `level` is `unproven`.
    """

    level: Level
    chance: float | None
    interval: tuple[float, float] | None
    reasons: list[str]
    """Sentences for the querying agent, the weightiest first."""
    flags: list[Flag] = field(default_factory=list)
    """Machine-readable codes, such as `recent_complaints`. Each has a matching sentence in `reasons`."""
    version: int = VERSION


def verdict_for(
    summaries: Mapping[str, RecordSummary | None],
    weights: Mapping[str, float],
    *,
    as_of: float,
    amount: float | None = None,
    left_out: int = 0,
) -> Verdict:
    """Return the verdict on whether to deal with a ratee, from a summary of their ratings in each community.

    `summaries` and `weights` are keyed by community, and a community with weight 0 is left out. `amount` is
    the size of the planned deal. `left_out` counts the ratee's ratings that could not be scored.
    """
    question = Question(pool(summaries, weights), as_of, amount, left_out)
    return explain(question, judge(question))


def explain(question: Question, judgement: Judgement) -> Verdict:
    """Build the final `Verdict`, by adding reasons and a confidence interval to a level and chance."""
    pooled, (level, chance, flags) = question.pool, judgement
    if chance is None:
        return Verdict("unproven", None, None, [gettext("There are no ratings to go by.")])
    reasons = [*flags.values(), counts(pooled), *notes(question, inactive="inactive" in flags)]
    if level == "unproven":
        if "short_history" not in flags:
            reasons.insert(0, gettext("Too few established reviewers have dealt with this person to say."))
        return Verdict(level, None, None, reasons, list(flags))
    if level == "caution" and flags.keys() <= {"suspected_fakes"}:
        message = gettext("The chance is below the %(least)s that a good verdict needs.")
        reasons.append(message % {"least": f"{thresholds.GOOD_FROM:.0%}"})
    return Verdict(level, chance, wilson(chance, pooled.sample_size), reasons, list(flags))
