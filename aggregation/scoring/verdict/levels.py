"""The rules that choose a verdict's level: `good`, `caution`, `poor` or `unproven`."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.flags import Flag, Question, flags_for
from aggregation.scoring.verdict.pooling import Pool
from aggregation.scoring.verdict.reasons import disagreement

Level = Literal["good", "caution", "poor", "unproven"]


class Judgement(NamedTuple):
    """A verdict's level, chance and flags, before its reasons and its confidence interval are added."""

    level: Level
    chance: float | None
    """The chance of a good deal. Unlike a verdict's, it is None only if there are no ratings."""
    flags: dict[Flag, str]
    """Each flag that applies, with its sentence."""


def judge(question: Question) -> Judgement:
    pool, flags = question.pool, flags_for(question)
    if (chance := pool.chance) is None:
        return Judgement("unproven", None, flags)
    if sentence := _disagreement(question, chance):
        # A community's manager can invent complaints, so one community cannot make a long good record poor.
        chance, flags = max(chance, thresholds.POOR_BELOW), {"communities_disagree": sentence, **flags}
    return Judgement(_level(pool, chance, flags), chance, flags)


def _level(pool: Pool, chance: float, flags: Collection[Flag]) -> Level:
    if chance < thresholds.POOR_BELOW and pool.evidence >= thresholds.ENOUGH_FOR_POOR:
        return "poor"
    if pool.praised < thresholds.ENOUGH or "short_history" in flags:
        return "unproven"
    # Suspected fakes already count for little, and an enemy could send them, so they alone rule nothing out.
    warned = any(flag != "suspected_fakes" for flag in flags)
    return "caution" if warned or chance < thresholds.GOOD_FROM else "good"


def _disagreement(question: Question, chance: float) -> str | None:
    """Return a sentence which says that the ratee's communities disagree, or None if they do not.

    They disagree if the ratings in one community are poor, while those in the others together are many and
    would earn a `good` verdict.
    """
    for part in question.pool.parts:
        matters = part.record.bad >= thresholds.SEVERAL or chance < thresholds.POOR_BELOW
        if part.record.chance < thresholds.POOR_BELOW and matters:
            rest = question.pool.without(part)
            is_long = rest.praised >= thresholds.LONG
            if (
                is_long
                and _level(rest, rest.chance or 0, flags_for(Question(rest, question.as_of))) == "good"
            ):
                return disagreement(part, rest)
    return None
