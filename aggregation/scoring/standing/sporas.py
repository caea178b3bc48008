"""Each rater's own Sporas reputation, from 0 to 1, just before each rating that they gave.

Only each rater's latest rating counts, so a repeated rating means recomputing the member's reputation from
the start. Doing so every time would take quadratic time. A member with many raters is therefore recomputed
only at intervals, and until then a rater's previous rating stands in for the new one. No rater ever counts
twice.

The model's default parameters are used.
"""

import numpy as np

from aggregation.scoring.ratings import Floats, Ints
from aggregation.scoring.sporas_rule import MEMORY, RATER_FLOOR, THETA, D, mark, step, walk
from aggregation.scoring.standing.replay import Replay, numbers

UNKNOWN = 0.0

EXACT_RATERS = 64
"""A member with at most this many raters is recomputed at every repeated rating."""
STEPS_PER_RATING = 16
LONGEST_WALK = round(MEMORY * THETA * D / RATER_FLOOR)
"""The most ratings that a recomputation reads. Older ones have no effect, even at the lowest gains."""
FLOOR = RATER_FLOOR / D


def fill(replay: Replay, column: Floats) -> None:
    community, received = replay.community, replay.received.rows
    replaced_by, repeats, walk_ends = _schedule(replay)
    marks = mark(community.value)
    gains = np.maximum(FLOOR, np.where(np.isnan(community.reported), column, community.reported)) / THETA
    row_at, mark_of, gain_of, standing = map(numbers, (received, marks, gains, column))
    repeats_before, walk_end, unreported = map(numbers, (repeats, walk_ends, np.isnan(community.reported)))

    reputation = numbers(np.zeros(replay.members))
    stepped, walked = (numbers(replay.received.starts.copy()) for _ in range(2))
    # A recomputation moves the ratings that still count to the front of the member's places, up to `kept`.
    counting, first = received.astype(np.int32), numbers(replay.received.starts)
    kept = numbers(replay.received.starts.copy())

    for row, rater, end in replay.steps():
        if stepped[rater] < end:
            due = walk_end[end - 1]
            if due > stepped[rater] and (
                repeats_before[due] > repeats_before[walked[rater]] or due - stepped[rater] > EXACT_RATERS**2
            ):
                rows = np.concatenate([counting[first[rater] : kept[rater]], received[walked[rater] : due]])
                rows = rows[replaced_by[rows] > rows[-1]][-LONGEST_WALK:]
                kept[rater] = first[rater] + len(rows)
                counting[first[rater] : kept[rater]] = rows
                reputation[rater] = walk(marks[rows].tolist(), gains[rows].tolist())[-1]
                stepped[rater] = walked[rater] = due
            for place in range(stepped[rater], end):
                if repeats_before[place + 1] == repeats_before[place]:
                    each = row_at[place]
                    reputation[rater] = step(reputation[rater], mark_of[each], gain_of[each])
            stepped[rater] = end
        standing[row] = own = reputation[rater]
        if unreported[row] and own > FLOOR:
            gain_of[row] = own / THETA


def _schedule(replay: Replay) -> tuple[Ints, Ints, Ints]:
    """Plan when each member's Sporas reputation is recomputed because a rater has rated them again.

    Return three arrays. The first has, for each rating, the row of the later rating by the same rater that
    replaces it. The other two line up with `replay.received.rows`: the number of repeated ratings before each
    index, and the index up to which a recomputation was last due.
    """
    received, size = replay.received, len(replay.community)
    earlier, later = replay.community.repeats()
    replaced_by = np.full(size, size, np.int32)
    replaced_by[earlier] = later
    is_repeat = np.zeros(size, np.bool_)
    is_repeat[later] = True
    repeats = np.zeros(size + 1, np.int32)
    np.cumsum(is_repeat[received.rows], out=repeats[1:])

    ends = np.arange(1, size + 1, dtype=np.int32)
    count = ends - received.spread(received.starts.astype(np.int32))
    raters = count - repeats[1:] + received.spread(repeats[received.starts])
    every = np.where(raters <= EXACT_RATERS, 1, _stride(np.minimum(raters, LONGEST_WALK)))
    return replaced_by, repeats, np.maximum.accumulate(np.where(count % every == 0, ends, 0))


def _stride(steps: Ints) -> Ints:
    """Return how many new ratings to wait between recomputations of a reputation that reads `steps` ratings.

    The interval is a power of two, so that a recomputation still comes due when the interval grows.
    """
    return 1 << np.frexp((steps // STEPS_PER_RATING).astype(np.float32))[1]
