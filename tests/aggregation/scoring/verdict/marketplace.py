"""Marketplaces that are fitted once, so that many invented sellers can be judged in them."""

import itertools
from functools import cache
from typing import NamedTuple

from aggregation.lab.market import market, ordinary_market
from aggregation.scoring import Context, summarise_record, verdict_for, with_standing
from aggregation.scoring.models.forecast.fitting import fit_once
from aggregation.scoring.verdict.flags import Question
from aggregation.scoring.verdict.levels import judge
from aggregation.scoring.verdict.pooling import pool
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, columns

NOW = 3000 * DAY
KINDS = "ordinary", "troubled", "traders", "unfitted"
"""One-time buyers with 0.5% and 8% negative ratings, members who rate each other, and no fit at all."""
_raters = itertools.count(100)


@cache
def fitted(kind):
    if kind == "unfitted":
        return None
    risk = 0.005 if kind == "ordinary" else 0.08
    fits = fit_once(with_standing(market(4000).ratings if kind == "traders" else ordinary_market(risk=risk)))
    if kind == "ordinary":
        fits["fits"][0]["norms"]["usual_rate"] = 0.005  # Exactly, since the reasons name it.
    return fits


class Seller(NamedTuple):
    """A seller's ratings in one marketplace."""

    kind: str
    records: tuple = ()

    def rated(self, signs, start, end, dice=None, raters=None):
        """Add ratings from `start` to `end` days ago: at even times, or at random ones with `dice`."""
        places = sorted(dice.random() if dice else at / len(signs) for at in range(len(signs)))
        raters, reported = itertools.cycle(raters or _raters), 1.0 if self.kind == "traders" else None
        added = [
            Record(
                NOW - (start - place * (start - end)) * DAY,
                POSITIVE if sign == "+" else NEGATIVE,
                next(raters),
                reported=reported,
            )
            for place, sign in zip(places, signs, strict=True)
        ]
        return self._replace(records=(*self.records, *added))

    def summary(self):
        ratings = with_standing(columns(self.records), anchors=[1])
        return summarise_record(ratings, Context(as_of=NOW, ratee=(0,), fitted=fitted(self.kind)))


def judged(*sellers):
    """The level, the chance even if unproven, and the flags."""
    summaries = {str(number): each.summary() for number, each in enumerate(sellers)}
    return judge(Question(pool(summaries, dict.fromkeys(summaries, 1)), NOW))


def verdict(seller):
    return verdict_for({"shop": seller.summary()}, {"shop": 1}, as_of=NOW)
