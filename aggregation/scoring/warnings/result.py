"""The checks that raise warnings about a ratee's scores in all their communities taken together."""

from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.warnings.warning import Finding, Scores

GAP = 0.2
SHORT, ENOUGH = 10, 3


def communities_disagree(scores: Scores) -> Finding:
    """Warn if the ratee's scores in two communities are 0.2 or more apart, and their intervals do not meet.

    The warning gives the pair that is furthest apart.
    """
    scored = [
        (local.score, *local.interval, name)
        for name, local in scores.items()
        if local.score is not None and local.interval
    ]
    apart = [
        (high - low, lower, low, higher, high)
        for low, _, top, lower in scored
        for high, bottom, _, higher in scored
        if top < bottom and high - low >= GAP
    ]
    if not apart:
        return None
    _, lower, low, higher, high = max(apart)
    message = gettext("The communities disagree: their scores run from %(low).2f to %(high).2f.")
    return (
        message % {"low": low, "high": high},
        {"highest": {"community": higher, "score": high}, "lowest": {"community": lower, "score": low}},
    )


def too_little_data(scores: Scores) -> Finding:
    """Warn if the ratee has under ten ratings in all, of which under three are free of complaint.

    Having few ratings is not enough for a warning, since that alone does not predict a bad rating.
    """
    count = sum(local.count for local in scores.values())
    if not scores or count >= SHORT:
        return None
    good = sum(int((local.counted.polarity >= 0).sum()) for local in scores.values() if local.counted)
    if good >= ENOUGH:
        return None
    evidence: dict[str, object] = {"ratings": count, "not_negative": good}
    message = ngettext(
        "There is too little to go by: %(ratings)d rating, %(not_negative)d without a complaint.",
        "There is too little to go by: %(ratings)d ratings, %(not_negative)d without a complaint.",
        count,
    )
    return message % evidence, evidence
