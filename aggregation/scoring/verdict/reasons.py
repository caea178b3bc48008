"""The sentences that say what a verdict rests on, such as "48 of 50 ratings had no complaint".

The sentences that warn of something are in `flags`.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

from aggregation.scoring.language import gettext, ngettext
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict.flags import Question, proven_amounts
from aggregation.scoring.verdict.pooling import Part, Pool
from aggregation.scoring.verdict.wording import period

OLD = 180 * DAY
"""A reason gives the age of the latest good rating once it is older than this."""


class Counts(NamedTuple):
    """How many of the ratings behind a verdict had no complaint."""

    good: int
    total: int
    only_latest: bool
    """Whether older ratings were left unread, because the ratee has very many in some community."""

    @classmethod
    def of(cls, pool: Pool) -> Self:
        good, bad = sum(part.good for part in pool.parts), sum(part.bad for part in pool.parts)
        return cls(good, good + bad, any(each.total > each.read for each in pool.records))


def counts(pool: Pool) -> str:
    records, (good, count, only_latest) = pool.records, Counts.of(pool)
    if count == 1:
        return (
            gettext("The only rating had no complaint.")
            if good
            else gettext("The only rating is a complaint.")
        )
    if only_latest:
        message = gettext("%(good)s of the latest %(count)s ratings had no complaint, over %(period)s.")
    else:
        message = gettext("%(good)s of %(count)s ratings had no complaint, over %(period)s.")
    span = max(each.last for each in records) - min(each.first for each in records)
    return message % {"good": f"{good:,}", "count": f"{count:,}", "period": period(span)}


def disagreement(poor: Part, rest: Pool) -> str:
    message = ngettext(
        "The communities disagree. The record in one is poor, with %(bad)s complaint in %(count)s ratings. "
        "Elsewhere it is good, with %(good)s ratings without a complaint.",
        "The communities disagree. The record in one is poor, with %(bad)s complaints in %(count)s ratings. "
        "Elsewhere it is good, with %(good)s ratings without a complaint.",
        bad := len(poor.record.times.bad),
    )
    good = sum(part.good for part in rest.parts)
    return message % {"bad": f"{bad:,}", "count": f"{poor.record.read:,}", "good": f"{good:,}"}


def notes(question: Question, *, inactive: bool) -> Iterator[str]:
    pool, records = question.pool, question.pool.records
    # Without this sentence, a good verdict would seem to contradict the plain counts beside it.
    repeated = next((each for each in records if len(each.complaints) > 2 * each.complainers), None)
    if repeated:
        message = ngettext(
            "%(complaints)s complaints came from %(accounts)s account, which counts only once.",
            "%(complaints)s complaints came from %(accounts)s accounts, and each account counts only once.",
            repeated.complainers,
        )
        yield message % {
            "complaints": f"{len(repeated.complaints):,}",
            "accounts": f"{repeated.complainers:,}",
        }
    if any(each.few_complainers for each in records):
        yield gettext("A few accounts made nearly all the complaints, against a long good record.")
    if pool.evidence < sum(part.good + part.bad for part in pool.parts) / 3:
        yield gettext(
            "Most of the ratings count for little: "
            "they are repeats, for tiny deals, or from new or unknown accounts."
        )
    if pool.has_copies:
        yield gettext("Ratings that appear in more than one community are counted once.")
    praised_at = max(
        (each.times.good[-1] for each in records if len(each.times.good)), default=question.as_of
    )
    if not inactive and (age := question.as_of - praised_at) > OLD:
        yield gettext("The latest good rating is %(period)s old.") % {"period": period(age)}
    if question.amount and not proven_amounts(records):
        yield gettext("The ratings do not say how large the deals were, so your amount could not be checked.")
