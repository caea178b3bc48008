"""Stripping the rater's id and comment from incoming ratings, where an admin has erased that rater."""

from collections.abc import Iterator
from dataclasses import replace

from communities.feedback.records import SCOPE, Record, Retraction, member_id
from communities.feedback.set_aside import Unusable
from communities.models import Community, Hold

DISTINCTIVE_LENGTH = 40
"""The length from which a comment identifies a rating. A shorter one, like "Thanks!", may be anyone's."""


def fingerprints(ratee_key: int, id_: str, time: float, comment: str) -> Iterator[str]:
    """Yield strings that identify a rating by its id or its comment, without using its rater.

    They recognise an erased rater's rating if it arrives again with no rater, or under another name. Other
    ratings may have the same numeric id or the same short comment, so those are combined with the time.
    """
    id_ = id_.partition(SCOPE)[0]
    yield f"{ratee_key} id {int(time) if id_.isdecimal() else ''} {id_}"
    if comment:
        yield f"{ratee_key} comment {int(time) if len(comment) < DISTINCTIVE_LENGTH else ''} {comment}"


def anonymise(community: Community, batch: list[Record | Retraction | Unusable]) -> None:
    """Remove the rater and the comment, in place, from arriving records whose rater an admin has erased."""
    erased = set(community.holds.filter(kind=Hold.Kind.ANONYMOUS).values_list("key", flat=True))
    if not erased:
        return
    member_key, rating_key = community.hasher(), community.hasher("rating")

    def is_erased(item: Record | Unusable, id_: str, time: float = 0, comment: str = "") -> bool:
        texts = fingerprints(member_key(item.ratee or ""), id_, time, comment)
        return not erased.isdisjoint([member_key(member_id(item.rater or "")), *map(rating_key, texts)])

    for place, item in enumerate(batch):
        if isinstance(item, Record) and is_erased(item, item.id or "", item.time, item.comment):
            # A rating of oneself keeps its rater, or it would begin to count.
            item.rater, item.comment = item.rater if item.rater == item.ratee else None, ""
        elif isinstance(item, Unusable) and is_erased(item, item.reference):
            batch[place] = replace(item, content="")
