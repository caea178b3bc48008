"""The two weights that `forecast` starts from. Each depends only on the ratee's ratings up to that one.

The closed weight is for a community where raters can earn standing, so that the lack of it is suspect. The
open weight is for a community of one-time buyers, where only repeats and bursts are suspect.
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
"""`SHIELD` units of proven praise halve that weight. Each proven complaint adds `BACKING` times as many."""
NEXT_STRANGER = 0.75
"""Each stranger counts this much of the one before, so any number of them add up to four times the first."""
UNNAMED = 0.5
"""The share of the open weight that a rater without a name keeps, having no way to earn standing."""
BURST, USUAL = 2 * DAY, 60 * DAY
"""The ratings of the last two days are compared with the ratee's rate over the last 60."""
FREE_RATINGS, FREE_TIMES = 2, 4
"""In a burst, two ratings plus four times the usual number count in full. If the ratee's ratings always come
in clumps, as many do as on their average day with any."""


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
    return np.maximum(weight, UNNAMED * open_weight, out=weight, where=unknowable(ratings))


def unknowable(ratings: Ratings) -> Mask:
    """Which ratings have neither a rater nor a reported reputation."""
    return (ratings.rater < 0) & np.isnan(ratings.reported)


def freshness(ratings: Ratings, source: Ints | Floats, bad: Mask) -> Floats:
    """1, or less where the same `source` gave the ratee a rating of the same kind in the last six months."""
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
    """1, or less for a rating in a burst. However large a burst is, it adds up to twice its free ratings.

    For a record under 20 days old a burst is the last tenth of it, so an even record always counts in full.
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


def waning(strangers_before: Floats) -> Floats:
    return NEXT_STRANGER ** np.minimum(strangers_before, 200)


def _benefit_of_the_doubt(
    ratings: Ratings, received: Grouped, proven: Floats, unproven: Floats, bad: Mask
) -> Floats:
    """For each negative rating, how much the part of it that is `unproven` counts."""
    praise, complaints = received.earlier(proven * ~bad)[bad], Grouped(ratings.ratee[bad])
    backing = 1 + BACKING * complaints.earlier(proven[bad])
    return FIRST_COMPLAINT * backing / (backing + praise / SHIELD) * waning(complaints.earlier(unproven))
