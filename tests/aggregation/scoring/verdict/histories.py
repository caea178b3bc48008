"""Hand-made communities, and the verdict on one ratee in them."""

import itertools
from functools import cache

from aggregation.lab.market import market
from aggregation.scoring import Context, fit, summarise_record, verdict_for, with_standing
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, columns

SELLER = 10**9
_raters = itertools.count(SELLER + 1)


def deals(signs, *, start=0.0, days=2.0, raters=None, **fields):
    """The seller's ratings, written as in "++-+": one every `days`, each by a new rater unless given."""
    raters = itertools.cycle(raters) if raters else _raters
    return [
        Record(
            (start + at * days) * DAY, POSITIVE if sign == "+" else NEGATIVE, next(raters), SELLER, **fields
        )
        for at, sign in enumerate(signs)
    ]


def credible(signs, **how):
    """The same by raters whose reputation the community reports as the highest."""
    return deals(signs, reported=1.0, **how)


def as_records(ratings):
    fields = (each.tolist() for each in (ratings.time, ratings.polarity, ratings.rater, ratings.ratee))
    return [
        Record(time, POSITIVE if sign > 0 else NEGATIVE, rater, ratee)
        for time, sign, rater, ratee in zip(*fields, strict=True)
    ]


@cache
def _traders_fit():
    """The fit of a community whose members rate each other, made to hold from the start."""
    fitted = fit(with_standing(market(4000).ratings))
    return fitted | {"fits": [fitted["fits"][-1] | {"time": 0}]}


def summary(community, as_of=None, role=None, forecast=False):
    """With `forecast`, the community has a fit under which the verdict rests on the forecast."""
    ratings = with_standing(columns(community))
    context = Context(
        as_of=ratings.time[-1] if as_of is None else as_of,
        ratee=(SELLER,),
        fitted=_traders_fit() if forecast else fit(ratings),
        latest=ratings,
    )
    return summarise_record(ratings[ratings.ratee == SELLER], context, role=role)


def verdict(*communities, weights=None, forecast=False, **query):
    """`forecast` applies to the first community."""
    as_of = max(each.time for community in communities for each in community)
    summaries = {
        str(at): summary(each, as_of, forecast=forecast and not at) for at, each in enumerate(communities)
    }
    return verdict_for(
        summaries, dict(zip(summaries, weights or itertools.repeat(1), strict=False)), as_of=as_of, **query
    )


def says(found, words):
    return any(words in reason for reason in found.reasons)
