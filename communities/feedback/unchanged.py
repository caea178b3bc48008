"""Recognising feed items that are already stored unchanged, so that they can be skipped.

When a whole feed is read again, that is nearly all of them.
"""

from collections import Counter
from collections.abc import Sequence

import msgspec

from communities.models import Community, Feedback

PURPOSE = "feed item 1"
"""A version string mixed into each item's hash.

Raise its number when `parse_record` starts to read a valid item differently, so that no item is skipped.
"""


def digests_of(community: Community, items: Sequence[object]) -> list[int | None]:
    """Return a hash of each raw feed item, by which it is recognised if it arrives again unchanged.

    The hash is keyed, since an item names its rater. It is None for an item that cannot be hashed.
    """
    keyed, encode = community.hasher(PURPOSE), msgspec.json.Encoder().encode

    def digest(item: object) -> int | None:
        try:
            return keyed(encode(item).decode()) if type(item) is dict else None
        except (TypeError, ValueError):  # Half a surrogate pair, say. Such an item is always checked.
            return None

    return list(map(digest, items))


def unchanged_ids(
    community: Community, items: Sequence[object], digests: list[int | None]
) -> list[str | None]:
    """Return each item's id if that item is already stored unchanged, and otherwise None."""
    ids = [str(item.get("id")).strip() if type(item) is dict else "" for item in items]
    storable = set(filter(str.isprintable, ids))  # Not a list, whose every element Django would inspect.
    rows = Feedback.objects.filter(community=community, external_id__among=storable)
    if not (stored := set(rows.values_list("digest", flat=True)) - {None}):
        return [None] * len(items)
    # Another item with the same id may change the rating first, and a set-aside one has to be cleared.
    times = Counter(ids)
    times.update(community.set_aside.filter(reference__among=storable).values_list("reference", flat=True))
    return [
        id_ if digest in stored and times[id_] == 1 else None
        for id_, digest in zip(ids, digests, strict=True)
    ]
