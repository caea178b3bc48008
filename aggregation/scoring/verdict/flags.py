"""The checks for a verdict's flags: codes for things to beware of, such as `recent_complaints`.

Each check returns a sentence that explains its flag, or None if the flag does not apply.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple

from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict import thresholds
from aggregation.scoring.verdict.pooling import Pool
from aggregation.scoring.verdict.summary import RecordSummary
from aggregation.scoring.verdict.wording import about_one_community, period
from aggregation.scoring.warnings.left_out import much_left_out
from aggregation.scoring.warnings.record import DEARER

Flag = Literal[
    "communities_disagree",
    "turned_worse",
    "recent_complaints",
    "worse_than_usual",
    "suspected_fakes",
    "short_history",
    "inactive",
    "mostly_neutral",
    "larger_deal",
    "ratings_left_out",
]


class Question(NamedTuple):
    """The input to a verdict: the ratee's combined ratings, the query's time and the planned deal's amount.

    `left_out` counts the ratee's ratings that could not be scored.
    """

    pool: Pool
    as_of: float
    amount: float | None = None
    left_out: int = 0


def flags_for(question: Question) -> dict[Flag, str]:
    """Return the warning codes that apply to the ratee, each with its sentence, the most important first."""
    checks = _CHECKS.items() if question.pool.parts else ()
    return {flag: sentence for flag, check in checks if (sentence := check(question))}


def proven_amounts(records: Iterable[RecordSummary]) -> list[float]:
    return [each.proven_amount for each in records if each.proven_amount is not None]


def _turned_worse(question: Question) -> str | None:
    for part in question.pool.parts:
        if turn := part.record.turn:
            message = gettext(
                "%(complainers)s of the last %(raters)s reviewers complained, within %(period)s. "
                "Before that, %(earlier_bad)s of %(earlier)s ratings were complaints."
            )
            figures = {name: f"{value:,}" for name, value in turn._asdict().items()}
            sentence = message % (figures | {"period": period(turn.seconds)})
            return about_one_community(question.pool, part.record, sentence)
    return None


def _recent_complaints(question: Question) -> str | None:
    records = question.pool.records
    if not (suspects := [each for each in records if each.recent_complainers >= thresholds.RUN]):
        return None
    # A run ends after a year, or once a solid record has been earned since, in any community.
    since = max(question.as_of - thresholds.RECENT, *(each.solid_since for each in records))
    messages = (
        gettext("%(count)d of the last %(raters)d reviewers complained, in the past %(period)s."),
        gettext(
            "Leaving aside new or unknown accounts, "
            "%(count)d of the last %(raters)d reviewers complained, in the past %(period)s."
        ),
    )
    for record in suspects:
        for latest, message in zip(record.latest, messages, strict=True):
            times = latest.complained_at
            # Lapsed complaints cannot raise the flag, but the sentence counts them, or it would understate.
            if sum(time >= since for time in times) >= thresholds.RUN:
                figures = {"count": len(times), "raters": latest.raters}
                sentence = message % (figures | {"period": period(max(2 * DAY, question.as_of - times[0]))})
                compared = record.turn or record.worse_than_usual
                return about_one_community(question.pool, record, sentence, compare=not compared)
    return None


def _worse_than_usual(question: Question) -> str | None:
    for part in question.pool.parts:
        if (record := part.record).worse_than_usual:
            bad, share = len(record.times.bad), record.bad / record.evidence
            if bad / record.read > share / 1.5:
                message = gettext("%(bad)s of %(count)s ratings were complaints, which is more than usual.")
            else:  # Much of the praise counts for little, so the plain counts would look harmless.
                message = gettext(
                    "Complaints are %(share)s of the ratings that count, which is more than usual."
                )
            sentence = message % {"bad": f"{bad:,}", "count": f"{record.read:,}", "share": f"{share:.0%}"}
            return about_one_community(question.pool, record, sentence, compare=not record.turn)
    return None


def _suspected_fakes(question: Question) -> str | None:
    if not (bursts := [part.record.burst for part in question.pool.parts if part.record.burst]):
        return None
    message = gettext(
        "%(count)s good ratings came from new or unknown accounts within %(period)s. "
        "They may be fake, so they count for little."
    )
    return message % {"count": f"{max(bursts).ratings:,}", "period": period(max(bursts).window)}


def _short_history(question: Question) -> str | None:
    days = set[int]().union(*(part.record.praise_days for part in question.pool.parts))
    if len(days) >= thresholds.HISTORY_DAYS and max(days) - min(days) >= thresholds.HISTORY_SPAN:
        return None
    if not any(part.good for part in question.pool.parts):
        return None
    message = gettext(
        "The history is short. A good verdict needs good ratings on %(days)d different days, "
        "spread over at least %(span)d days."
    )
    return message % {"days": thresholds.HISTORY_DAYS, "span": thresholds.HISTORY_SPAN}


def _inactive(question: Question) -> str | None:
    times = [float(each.praised_at[-1]) for each in question.pool.records if len(each.praised_at)]
    if not times or (silence := question.as_of - max(times)) <= thresholds.INACTIVE:
        return None
    message = gettext(
        "There has been no good rating for %(period)s. An unused account may have changed hands."
    )
    return message % {"period": period(silence)}


def _mostly_neutral(question: Question) -> str | None:
    neutral = good = 0.0
    for part in question.pool.parts:
        if part.record.neutral:
            neutral += part.praised * part.record.neutral / part.record.praised
        good += part.praised
    if neutral < thresholds.SEVERAL or neutral <= good / 2:
        return None
    message = gettext("Of the ratings without a complaint, %(share)s were only neutral.")
    return message % {"share": f"{neutral / good:.0%}"}


def _larger_deal(question: Question) -> str | None:
    if not (amount := question.amount):
        return None
    records = question.pool.records
    # Where a record is enough for a verdict, a thinner one cannot prove an amount.
    proven = proven_amounts(each for each in records if each.praised >= thresholds.ENOUGH)
    if not (proven := proven or proven_amounts(records)) or max(proven) * DEARER > amount:
        return None
    message = gettext(
        "The record proves deals of up to about %(proven)s, far below your %(amount)s. "
        "The chance is for deals like the past ones."
    )
    return message % {"proven": f"{max(proven):,.2f}", "amount": f"{amount:,.2f}"}


def _ratings_left_out(question: Question) -> str | None:
    if (left_out := question.left_out) < 2:
        return None
    # Complaints are not counted here, or one more of them could end this warning.
    scored = sum(part.good + part.record.total - part.record.read for part in question.pool.parts)
    if not much_left_out(left_out, scored):
        return None
    message = ngettext(
        "%(count)s more rating could not be scored, and may tell another story.",
        "%(count)s more ratings could not be scored, and may tell another story.",
        left_out,
    )
    return message % {"count": f"{left_out:,}"}


_CHECKS: Mapping[Flag, Callable[[Question], str | None]] = {
    "turned_worse": _turned_worse,
    "recent_complaints": _recent_complaints,
    "worse_than_usual": _worse_than_usual,
    "suspected_fakes": _suspected_fakes,
    "short_history": _short_history,
    "inactive": _inactive,
    "mostly_neutral": _mostly_neutral,
    "larger_deal": _larger_deal,
    "ratings_left_out": _ratings_left_out,
}
