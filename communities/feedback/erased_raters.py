"""Keeping the names and comments of raters whom an admin has erased out of arriving records."""

from dataclasses import replace

from communities.feedback.records import Record, Retraction, member_id
from communities.feedback.set_aside import Unusable
from communities.models import Community, Hold


def anonymise(community: Community, batch: list[Record | Retraction | Unusable]) -> None:
    """Change the batch in place. A rating is also known by its id, as it may come again without its rater."""
    erased = set(community.holds.filter(kind=Hold.Kind.ANONYMOUS).values_list("key", flat=True))
    if not erased:
        return
    rater_key, rating_key = community.hasher(), community.hasher("rating")

    def is_erased(rater: str | None, id_: str | None) -> bool:
        return rater_key(member_id(rater or "")) in erased or rating_key(id_ or "") in erased

    for place, item in enumerate(batch):
        if isinstance(item, Record) and is_erased(item.rater, item.id):
            # A rating of oneself keeps its rater, or it would begin to count.
            item.rater, item.comment = item.rater if item.rater == item.ratee else None, ""
        elif isinstance(item, Unusable) and is_erased(item.rater, item.reference):
            batch[place] = replace(item, content="")
