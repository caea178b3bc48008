"""The rule for which members a community's manager should look into: a poor verdict, or an alarming flag."""

from aggregation.scoring.verdict.flags import Flag
from aggregation.scoring.verdict.levels import Judgement

ALARMING: frozenset[Flag] = frozenset(
    ["turned_worse", "recent_complaints", "worse_than_usual", "suspected_fakes"]
)


def needs_attention(judgement: Judgement) -> bool:
    return judgement.level == "poor" or not ALARMING.isdisjoint(judgement.flags)


def alarms(judgement: Judgement) -> list[str]:
    """Return the sentences that say why a manager should look into this ratee, the most important first."""
    return [sentence for flag, sentence in judgement.flags.items() if flag in ALARMING]
