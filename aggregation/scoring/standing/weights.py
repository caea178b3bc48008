"""Two stored measures of how much each rating counts, which `forecast` and the verdict combine.

The closed weight suits a community where raters can earn trust (standing), so that a rater without any,
called a stranger, is suspect. The open weight suits a community of one-time buyers, where only repeats and
bursts are suspect. Neither depends on any later rating of the ratee.
"""

import numpy as np

from aggregation.scoring.grouping import Grouped, maybe_repeated, pair_key
from aggregation.scoring.ratings import DAY, Floats, Ints, Mask, Ratings
from aggregation.scoring.standing.replay import Replay

UNKNOWN = -1.0
MONTH, REPEAT_MONTHS = 30 * DAY, 6
"""A repeated praise or complaint regains a sixth of its weight with each new month."""
FIRST_COMPLAINT = 0.5
"""The weight of a stranger's complaint, since victims are often newcomers. A stranger's praise has none."""
SHIELD, BACKING = 3, 10
"""How the ratee's earlier ratings change the weight of a complaint by a rater without standing.

Praise of total weight `SHIELD`, by raters with standing, halves that weight. Each complaint by a rater with
standing adds `BACKING` times `SHIELD` to the praise that is needed to halve it.
"""
NEXT_STRANGER = 0.75
"""Each further stranger counts this share of the previous one, so all add up to at most 4 times the first."""
UNNAMED = 0.5
"""The share of the open weight that an anonymous rating keeps, since its rater cannot earn standing."""
BURST, USUAL = 2 * DAY, 60 * DAY
"""The ratings of the last two days are compared with the ratee's rate over the last 60."""
FREE_RATINGS, FREE_TIMES = 2, 4
"""How many ratings of a burst count in full: `FREE_RATINGS`, plus `FREE_TIMES` times the usual number.

If the ratee's ratings always come in batches, the size of an average day's batch counts in full.
"""


def fill_open(replay: Replay, column: Floats) -> None:
    column[replay.start :] = open_weights(replay.community, replay.received)[replay.start :]


def fill_closed(replay: Replay, column: Floats) -> None:
    community = replay.community
    found = closed_weights(community, replay.received, community.standing["open_weight"])
    column[replay.start :] = found[replay.start :]


def open_weights(ratings: Ratings, received: Grouped) -> Floats:
    weight = pace(ratings.time, received)
    weight *= freshness(ratings, ratings.rater, ratings.polarity < 0)
    return weight


def closed_weights(ratings: Ratings, received: Grouped, open_weight: Floats) -> Floats:
    bad, standing = ratings.polarity < 0, ratings.standing
    weight = freshness(ratings, standing.get("voice", ratings.rater), bad)
    fresh = freshness(ratings, ratings.rater, bad)
    np.minimum(weight, fresh, out=weight)
    weight *= standing.get("anchored", 0.0)
    np.fmax(weight, ratings.reported * fresh, out=weight)
    unproven = fresh[bad] - weight[bad]
    del fresh  # A large community's columns take much memory.
    weight[bad] += unproven * _benefit_of_the_doubt(ratings, received, weight, unproven, bad)
    return np.maximum(weight, UNNAMED * open_weight, out=weight, where=anonymous(ratings))


def anonymous(ratings: Ratings) -> Mask:
    """Return a mask of the ratings whose source gave neither the rater's id nor the rater's reputation."""
    return (ratings.rater < 0) & np.isnan(ratings.reported)


def freshness(ratings: Ratings, source: Ints | Floats, bad: Mask) -> Floats:
    """Return a factor on each rating's weight that discounts repeats: 1 for a first rating, down to 0.

    A rating is a repeat if the same `source` (a rater, or a cluster of accounts that may be one person) gave
    the ratee one of the same kind, good or `bad`, in the last six months.
    """
    order = maybe_repeated(pair_key(source.view(np.int64), ratings.ratee)).astype(np.int32)
    order = order[np.lexsort((bad[order], source[order], ratings.ratee[order]))]
    again = source[order[1:]] >= 0
    for key in (bad, source, ratings.ratee):
        again &= key[order[1:]] == key[order[:-1]]
    months = np.diff((ratings.time[order] // MONTH).astype(np.int32))[again]
    fresh = np.ones(len(ratings))
    fresh[order[1:][again]] = np.minimum(1, months / REPEAT_MONTHS)
    return fresh


def pace(time: Floats, received: Grouped) -> Floats:
    """Return a factor on each rating's weight: 1 normally, and less if the ratee got unusually many at once.

    However large such a burst is, its weights add up to at most twice the number that count in full. A burst
    is measured over two days, or over a tenth of the ratee's history if that is under 20 days long, so that
    evenly spaced ratings count in full.
    """
    times = time[received.rows]
    days = np.append(False, np.diff(np.floor(times / DAY)) != 0).cumsum(dtype=np.int32)
    crowded = np.flatnonzero(times[FREE_RATINGS:] - times[:-FREE_RATINGS] <= BURST) + FREE_RATINGS
    found = np.ones(len(time))
    for at in range(0, len(crowded), 100_000):  # In parts, to bound the memory.
        places = crowded[at : at + 100_000]
        group = received.starts.searchsorted(places, "right") - 1
        first, now = received.starts[group], times[places]
        age = now - times[first]
        burst, usual = np.minimum(BURST, age / 10), np.minimum(USUAL, age)
        start, usual_start = (received.place(group, time.searchsorted(now - span)) for span in (burst, usual))
        expected = (start - usual_start) * burst / np.maximum(usual - burst, 1e-9)
        on_a_day = (start - first) / np.maximum(1, days[start] - days[first])
        free = np.maximum(FREE_RATINGS + FREE_TIMES * expected, on_a_day)
        count = np.where(age > 0, places + 1 - start, 1)
        found[received.rows[places]] = np.minimum(1, free / count) ** 2
    return found


def stranger_discount(strangers_before: Floats) -> Floats:
    """Return a factor on the weight of a rating by a new or unknown account: 1 for the ratee's first.

    Each earlier rating of that kind, counted in `strangers_before`, multiplies it by `NEXT_STRANGER`.
    """
    return NEXT_STRANGER ** np.minimum(strangers_before, 200)


def _benefit_of_the_doubt(
    ratings: Ratings, received: Grouped, proven: Floats, unproven: Floats, bad: Mask
) -> Floats:
    """Return, for each complaint, how much it would count if its rater had earned no trust, from 0 to 1/2.

    The factor applies to the share of the complaint that the rater's standing does not cover. It falls with
    the ratee's credible praise and with earlier such complaints, and rises with credible complaints.
    """
    praise, complaints = received.earlier(proven * ~bad)[bad], Grouped(ratings.ratee[bad])
    backing = 1 + BACKING * complaints.earlier(proven[bad])
    return (
        FIRST_COMPLAINT
        * backing
        / (backing + praise / SHIELD)
        * stranger_discount(complaints.earlier(unproven))
    )
