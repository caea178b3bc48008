"""Working out how far the person who asks (the viewer) should believe each of the ratee's raters."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aggregation.scoring.model import Context
from aggregation.scoring.models.personal.steps.experience import hearsay
from aggregation.scoring.network import Network
from aggregation.scoring.ratings import Floats, Ints, Ratings, positions


@dataclass(frozen=True)
class Witnesses:
    """The ratee's raters whose credibility the viewer (the person who asks) can judge, with that credibility.

    The viewer can judge a rater whom they have rated, or who has rated someone else that they have rated too.
    """

    ratings: Ratings
    """The witnesses' ratings of the ratee."""
    members: Ints
    """The witnesses' numbers, ascending. The arrays below are in the same order."""
    compared: Floats
    """How many other people both the witness and the viewer have rated."""
    agreed: Floats
    """On how many of those people the two agree: both latest ratings are positive, neutral or negative."""
    credibility: Floats
    """How far to believe each: (agreed + v) / (compared + 1), where v is the viewer's rating of them, or 0.

    It is 0 for someone whom the viewer rated negatively.
    """

    @classmethod
    def of(cls, ratings: Ratings, context: Context, network: Network) -> Self:
        mine = network.opinions()
        theirs, same_ratee = network.second_opinions(mine)
        heard = hearsay(ratings, context, np.concatenate([mine.ratee, theirs.rater[theirs.rater >= 0]]))
        members = np.unique(heard.rater)

        def total(who: Ints, amounts: Floats) -> Floats:
            return np.bincount(positions(members, who), amounts, len(members) + 1)[:-1].astype(np.float64)

        compared = total(theirs.rater, np.ones(len(theirs)))
        agreed = total(theirs.rater, 1.0 * (theirs.polarity == mine.polarity[same_ratee]))
        credibility = (agreed + total(mine.ratee, mine.value)) / (compared + 1)
        credibility[np.isin(members, mine.ratee[mine.polarity < 0])] = 0
        return cls(heard, members, compared, agreed, credibility)

    def most_credible(self) -> Ints:
        """Return the indexes in `members` of those with credibility above 0, the most credible first.

        In a tie, whoever rated the ratee more recently comes first.
        """
        last = np.zeros(len(self.members), np.intp)
        np.maximum.at(last, self.members.searchsorted(self.ratings.rater), np.arange(len(self.ratings)))
        order = np.lexsort((last, self.credibility))[::-1]
        return order[self.credibility[order] > 0]

    def said_by(self, members: Ints) -> Ratings:
        return self.ratings[np.isin(self.ratings.rater, members)]
