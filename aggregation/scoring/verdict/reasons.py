"""A verdict's reasons in plain words. None of them names a rater or a community."""

from collections.abc import Iterable, Iterator

from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.pooling import Pool
from aggregation.scoring.verdict.summary import RecordSummary
from aggregation.scoring.warnings.left_out import much_left_out
from aggregation.scoring.warnings.record import DEARER


def serious_warnings(pool: Pool, amount: float | None, left_out: int) -> Iterator[str]:
    """Each of these rules out `good`, however high the chance."""
    records = list(pool.records.values())
    # Where there are solid records, a thin one can neither make a run of complaints old nor prove an amount.
    solid = [each for each in records if each.evidence >= thresholds.ENOUGH]
    since = max((each.last for each in solid), default=0) - thresholds.RECENT_DAYS * DAY
    run = max((each.recent_complainers for each in records if each.last >= since), default=0)
    if run >= thresholds.RUN:
        message = ngettext(
            "%(count)d of the latest raters has complained.",
            "%(count)d of the latest raters have complained.",
            run,
        )
        yield message % {"count": run}
    proven = amount and (_proven_amounts(solid) or _proven_amounts(records))
    if amount and proven and max(proven) * DEARER <= amount:
        message = gettext("The record proves deals of up to about %(proven)s, far below your %(amount)s.")
        yield message % {"proven": f"{max(proven):,.2f}", "amount": f"{amount:,.2f}"}
    if any(each.chance < thresholds.POOR_BELOW <= (pool.chance or 0) for each in solid):
        yield gettext("The record in one of the communities is poor.")
    if left_out > 1 and much_left_out(left_out, sum(each.total for each in records)):
        message = ngettext(
            "%(count)s more rating could not be scored, and may tell another story.",
            "%(count)s more ratings could not be scored, and may tell another story.",
            left_out,
        )
        yield message % {"count": f"{left_out:,}"}


def about_the_record(pool: Pool, as_of: float, amount: float | None) -> Iterator[str]:
    """What the chance rests on."""
    records, count = pool.records.values(), pool.good + pool.bad
    if not records:
        yield gettext("There are no ratings to go by.")
        return
    if any(each.total > each.read for each in records):
        message = gettext("Negative ratings: %(bad)s of the latest %(count)s.")
    else:
        message = gettext("Negative ratings: %(bad)s of %(count)s.")
    yield message % {"bad": f"{pool.bad:,}", "count": f"{count:,}"}
    if any(each.few_complainers for each in records):
        yield gettext("A few accounts made nearly all the complaints, against a long good record.")
    if sum(each.evidence for each in records) < count / 3:
        yield gettext(
            "Most of the ratings count for little: "
            "they are repeats, for tiny deals, or from raters without standing."
        )
    if pool.mirrored:
        yield gettext("Ratings that appear in more than one community are counted once.")
    if (days := int((as_of - max(each.last for each in records)) / DAY)) > thresholds.RECENT_DAYS:
        message = ngettext(
            "The latest rating is %(days)s day old.", "The latest rating is %(days)s days old.", days
        )
        yield message % {"days": f"{days:,}"}
    if amount and not _proven_amounts(records):
        yield gettext("The ratings do not say how large the deals were, so your amount could not be checked.")


def _proven_amounts(records: Iterable[RecordSummary]) -> list[float]:
    return [each.proven_amount for each in records if each.proven_amount is not None]
