"""Turning the events of a Stack Exchange user's reputation history, newest first, into ratings.

Events have no id and name no voter. A vote's id is therefore built from its type, post and timestamp, plus a
counter for identical votes. When a vote is undone, the history gains a separate event, called a reversal
here, which cancels the nearest earlier vote of the matching type and post. A deleted post loses its votes,
unless it was undeleted later.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

UP, DOWN = "post_upvoted", "post_downvoted"
# The sign comes from the type: an upvote past the daily cap earns no points.
VALUES = {
    UP: "+1",
    "answer_accepted": "+1",
    "bounty_earned": "+1",
    "suggested_edit_approval_received": "+1",
    DOWN: "-1",
    "post_flagged_as_spam": "-1",
    "post_flagged_as_offensive": "-1",
}
_UNDOES = {
    "post_unupvoted": UP,
    "post_undownvoted": DOWN,
    "answer_unaccepted": "answer_accepted",
    "suggested_edit_approval_overridden": "suggested_edit_approval_received",
}
# These say only how many points went, so the number of votes follows from what one is worth.
_UNDOES_MANY = ("vote_fraud_reversal", "user_deleted")
_POINTS = {UP: 10, DOWN: 2}
_OUTLIVES_DELETION = ("post_flagged_as_spam", "post_flagged_as_offensive")  # They are why it is deleted.

Pending = dict[str, tuple[int, int]]
"""Events that undo a vote (reversals), whose vote has not been found yet in the older history.

Each key is `VOTE_TYPE:POST_ID`, and its value is (number of votes to cancel, time of the newest reversal). A
key `deleted:POST_ID` instead has (1, time) if the post is now deleted, or (0, time) if it was undeleted.
"""


class Event(NamedTuple):
    time: int
    kind: str
    post: int
    points: int


def ratings(events: Iterable[Event], pending: Pending, site: str, user: str) -> Iterator[dict[str, Any]]:
    """Yield a rating for each vote among `events`, or a retraction if the vote was later undone.

    `pending` holds the undo events whose votes are still to come, and is updated in place. Events with the
    same timestamp must all be passed in one call.
    """
    for second, group in groupby(events, key=lambda event: event.time):
        votes: Counter[str] = Counter()
        for event in group:
            if event.kind in VALUES:
                votes[f"{event.kind}:{event.post}"] += 1
            else:
                _note_reversal(event, pending)
        for key in sorted(votes):
            kind, _, post = key.partition(":")
            deleted = pending.get(f"deleted:{post}", (0, 0))[0] and kind not in _OUTLIVES_DELETION
            for twin in range(votes[key], 0, -1):
                id_ = f"{site}:{user}:{key}:{second}:{twin}"
                if _take(pending, key) or _take(pending, f"{kind}:0") or deleted:
                    yield {"id": id_, "retracted": True}
                else:
                    yield {"id": id_, "ratee": user, "value": VALUES[kind], "time": second}


def _note_reversal(event: Event, pending: Pending) -> None:
    if event.kind in ("post_deleted", "post_undeleted") and event.post:
        pending.setdefault(f"deleted:{event.post}", (int(event.kind == "post_deleted"), event.time))
        return
    if event.kind in _UNDOES:
        kind, votes = _UNDOES[event.kind], 1
    elif event.kind in _UNDOES_MANY and event.points:
        kind = UP if event.points < 0 else DOWN
        votes = -(-abs(event.points) // _POINTS[kind])
    else:
        return
    key = f"{kind}:{event.post}"
    count, newest = pending.get(key, (0, event.time))
    pending[key] = count + votes, newest


def _take(pending: Pending, key: str) -> bool:
    count, newest = pending.pop(key, (0, 0))
    if count > 1:
        pending[key] = count - 1, newest
    return count > 0
