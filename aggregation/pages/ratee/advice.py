"""Advice that tells a ratee how to improve their verdict. docs/reference/verdict.md has the rules."""

import math

from django.utils.translation import gettext_lazy as _

from aggregation.scoring.verdict import Flag, Verdict, thresholds

_FOR_FLAG = {
    "communities_disagree": _(
        "Settle the complaints in the community where your record is poor, and earn good ratings there."
    ),
    "turned_worse": _(
        "Put right what your latest buyers complained of. Each good rating from now on raises your chance, "
        "but it can take dozens."
    ),
    "recent_complaints": _(
        "The warning about recent complaints ends once they are a year old, or once at most one of your "
        "latest %(latest)d established buyers has complained."
    ),
    "worse_than_usual": _(
        "Bring complaints down in the community where they are more frequent than usual. "
        "Good ratings elsewhere do not make up for them."
    ),
    "suspected_fakes": _("Ratings that may be fake hardly count. Ask only real buyers to rate you."),
    "short_history": _(
        "Give it time: you need good ratings on %(days)d different days, over at least %(span)d days."
    ),
    "inactive": _("One new good rating from an established buyer shows that you are active again."),
    "mostly_neutral": _("Ask happy buyers to rate you, until positive ratings outnumber neutral ones."),
    "larger_deal": _("Work up to deals of this size: several larger ones that go well will prove it."),
    "ratings_left_out": _(
        "Ask your community's manager about the ratings that could not be counted. "
        "The warning also ends once they are under a tenth of yours."
    ),
}
_TOO_FEW = _(
    "You need good ratings from at least %(buyers)d different buyers. "
    "Repeats, tiny deals and new or unknown accounts count for less."
)
_LOW_CHANCE = _("Each deal without a complaint raises your chance. A good verdict needs %(least)s.")
_FIGURES = {
    "buyers": math.ceil(thresholds.ENOUGH),
    "days": thresholds.HISTORY_DAYS,
    "span": thresholds.HISTORY_SPAN,
    "latest": thresholds.LATEST,
    "least": f"{thresholds.GOOD_FROM:.0%}",
}
COMPLAINT_FLAGS: set[Flag] = {"communities_disagree", "turned_worse", "recent_complaints", "worse_than_usual"}


def advice_for(verdict: Verdict) -> list[str]:
    """Return a sentence for each thing that keeps the verdict from `good`, the weightiest first."""
    if verdict.level == "good":
        return []
    sentences = [_FOR_FLAG[flag] for flag in verdict.flags]
    if verdict.chance is None:
        sentences.insert(0, _TOO_FEW)
    elif verdict.chance < thresholds.GOOD_FROM and "turned_worse" not in verdict.flags:
        sentences.append(_LOW_CHANCE)
    if COMPLAINT_FLAGS.intersection(verdict.flags):
        sentences.append(_("Open your ratings to reply to a complaint, or to dispute one that is false."))
    return [sentence % _FIGURES for sentence in sentences]
