"""The warning that many of a ratee's ratings could not be scored.

The caller supplies the counts, since the library never sees those ratings.
"""

from collections.abc import Mapping

from aggregation.scoring.language import ngettext
from aggregation.scoring.warnings.warning import ScoreWarning


def much_left_out(left_out: int, scored: int) -> bool:
    """Return whether a tenth or more of the ratings could not be scored."""
    return left_out > 0 and 10 * left_out >= left_out + scored


def ratings_left_out(causes: Mapping[str, int], *, scored: int) -> list[ScoreWarning]:
    """Return a list with one warning if a tenth or more of a ratee's ratings could not be scored, else [].

    `causes` counts the unscored ratings by cause, and `scored` is the number of the others.
    """
    left_out = sum(causes.values())
    if not much_left_out(left_out, scored):
        return []
    message = ngettext(
        "%(left_out)s of %(ratings)s ratings could not be scored, and is left out.",
        "%(left_out)s of %(ratings)s ratings could not be scored, and are left out.",
        left_out,
    )
    message %= {"left_out": f"{left_out:,}", "ratings": f"{left_out + scored:,}"}
    evidence = {"left_out": left_out, "ratings": left_out + scored, "causes": dict(causes)}
    return [ScoreWarning("ratings_left_out", message, evidence)]
