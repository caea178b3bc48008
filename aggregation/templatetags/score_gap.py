"""The one sentence that says why a score and a verdict seem to disagree."""

from collections.abc import Mapping
from typing import Any

import msgspec
from django import template
from django.utils.translation import gettext_lazy as _

register = template.Library()

_EXPECTED = {"good": (0.8, 1), "caution": (0.5, 0.8), "poor": (0, 0.6)}
"""The range of scores that a reader would expect with each verdict. A score outside it gets explained."""

_PAST = _("The score still counts the good past, while the verdict follows the recent complaints.")
_AVERAGED = _("The score averages the complaints away, while the verdict finds too many of them.")
_HIGHER = {
    "larger_deal": _("The score ignores the size of your deal, while the verdict does not."),
    "suspected_fakes": _("The score counts praise that may be fake, while the verdict mostly ignores it."),
    "turned_worse": _PAST,
    "recent_complaints": _PAST,
    "communities_disagree": _AVERAGED,
    "worse_than_usual": _AVERAGED,
    "inactive": _("The score stays high however old the praise is, while the verdict does not."),
    "ratings_left_out": _("The score ignores the ratings that could not be scored, while the verdict warns."),
}
"""The sentence for each verdict flag that explains a score which looks better than the verdict.

The first flag in this order that the verdict has is used.
"""


@register.filter
def score_gap(result: Any) -> Any:
    """Return a sentence on why a result's score and verdict seem to disagree, or "" if they agree.

    `result` is a Result, or the same data as a dict from a certificate.
    """
    plain = result if isinstance(result, dict) else msgspec.to_builtins(result)
    score, verdict = plain["score"], plain.get("verdict")
    if score is None or not verdict:
        return ""
    if verdict["level"] == "unproven":
        return _("The score sums up the ratings so far, but they prove too little for a verdict.")
    low, high = _EXPECTED[verdict["level"]]
    if score > high:
        default = _("The score sums up past ratings, while the verdict asks how sure the next deal is.")
        return next((text for flag, text in _HIGHER.items() if flag in verdict.get("flags", ())), default)
    if score >= low:
        return ""
    if _by_count(plain) >= low:
        return _("The score gives a community with few ratings more say than the verdict does.")
    return _("The score follows what each rating is worth, while the verdict looks for complaints.")


def _by_count(result: Mapping[str, Any]) -> float:
    """Return the global score as it would be if each community counted by its number of ratings."""
    scored = [each for each in result["communities"] if each["status"] == "scored"]
    return sum(each["score"] * each["count"] for each in scored) / max(1, result["count"])
