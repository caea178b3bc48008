"""Finding chains of good ratings from the person who asks (the viewer) to people who rated the ratee.

If the viewer rated Ann well, and Ann rated Bob well, a chain leads to Bob. If Bob has rated the ratee, he is
called a witness. The search stops at the nearest witnesses, or at a maximum length.
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop
from aggregation.scoring.model import Context, NoData
from aggregation.scoring.models.personal.steps.experience import hearsay, unlinked
from aggregation.scoring.network import Circle, Network
from aggregation.scoring.params import Number
from aggregation.scoring.ratings import Floats, Ints, Ratings

DEPTH = Number(
    default=4,
    low=1,
    high=6,
    whole=True,
    label=gettext_noop("Longest chain"),
    help=gettext_noop("How many ratings may lie between you and the ratee. 1 is your own rating."),
)

Link = Callable[[Floats], Floats]
"""A function from a rating's value to the factor by which it multiplies a chain's strength."""


class Chains(NamedTuple):
    """Figures on the shortest chains of good ratings from the person who asks to each of some members.

    For each member, they are the number of chains, the sum of their strengths, and the highest strength. A
    chain's strength is the product of one factor for each rating in it.
    """

    number: Floats
    total: Floats
    strongest: Floats


class Referral(NamedTuple):
    ratings: Ratings
    """The witnesses' ratings of the ratee."""
    members: Ints
    """The witnesses, ascending."""
    chains: Chains
    depth: int
    """The number of ratings from the viewer to the ratee: 2 if the viewer rated the witnesses directly."""


def trusted_circles(ratings: Ratings, context: Context, count: int) -> Iterator[Circle]:
    """Yield up to `count` groups of members, by their distance in good ratings from the person who asks.

    The first group is that person's own accounts, the second is those whom they rated above 1/2, and so on.
    """
    return islice(Network(ratings, context).circles(at_least=math.nextafter(0.5, 1)), count)


def refer(ratings: Ratings, context: Context, depth: int, link: Link) -> Referral | None:
    """Find the ratee's raters who are nearest to the person who asks, along chains of good ratings.

    Return those raters with their `ratings` and the chains to them, or None if the ratee is more than `depth`
    ratings away. `link` turns a rating's value into its factor in a chain's strength.
    """
    circles: list[Circle] = []
    for circle in trusted_circles(ratings, context, depth):
        circles.append(circle)
        if len(circles) > 1 and (heard := hearsay(ratings, context, circle.members)):
            members = np.unique(heard.rater)
            return Referral(heard, members, _chains(members, circles, link), len(circles))
    return None


def no_chain() -> NoData:
    return unlinked(
        gettext("No chain of good ratings leads from you to anyone who has an opinion of this person.")
    )


def _chains(members: Ints, circles: list[Circle], link: Link) -> Chains:
    """Count the shortest chains of ratings from the person who asks to `members`, and find their strengths.

    This uses dynamic programming, since listing the chains would take exponential time.
    """
    *nearer, circle = circles
    if not nearer:
        return Chains(*np.ones((3, len(members))))
    ratings = circle.leading_to(members)
    raters, source = np.unique(ratings.rater, return_inverse=True)
    before = _chains(raters, nearer, link)
    target, factor = members.searchsorted(ratings.ratee), link(ratings.value)
    number, total, strongest = np.zeros((3, len(members)))
    np.add.at(number, target, before.number[source])
    np.add.at(total, target, before.total[source] * factor)
    np.maximum.at(strongest, target, before.strongest[source] * factor)
    return Chains(number, total, strongest)
