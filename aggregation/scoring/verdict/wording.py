"""Pieces that several of the verdict's sentences share. No sentence names a rater or a community."""

import math

from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict.pooling import Pool
from aggregation.scoring.verdict.summary import RecordSummary


def period(seconds: float) -> str:
    """Put a length of time into round words, such as "3 months".

    The shortest is "1 day", since many communities give dates without a time of day.
    """
    days = max(1, seconds / DAY)
    if days < 60:
        return ngettext("%(count)d day", "%(count)d days", count := math.ceil(days)) % {"count": count}
    if days < 700:
        return ngettext("%(count)d month", "%(count)d months", count := round(days / 30.4)) % {"count": count}
    return ngettext("%(count)d year", "%(count)d years", count := round(days / 365)) % {"count": count}


def about_one_community(pool: Pool, record: RecordSummary, sentence: str, *, compare: bool = True) -> str:
    """Extend a verdict's sentence about one community with how common complaints usually are there.

    With `compare=False` that is left out. If the verdict covers several communities, the sentence also gets
    the prefix "In one community:".
    """
    if compare and record.usual_rate:
        one_in = 1 / record.usual_rate
        rounded = round(one_in, 0 if one_in < 10 else -int(math.log10(one_in)))
        message = gettext("About 1 complaint in %(count)s is usual in this community.")
        sentence += " " + message % {"count": f"{rounded:,.0f}"}
    return gettext("In one community: %(reason)s") % {"reason": sentence} if len(pool.parts) > 1 else sentence
