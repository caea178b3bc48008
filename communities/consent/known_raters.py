"""A quick test of whether a member may have given any rating in a community.

eBay notifies the portal of every account that is deleted anywhere on eBay, and nearly all of those are
unknown here. Ratings have no index on their rater, since it would slow every import. A process that runs this
test therefore keeps the raters' hashes in memory, at 8 bytes each, and reads again only the accounts whose
ratings have changed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from communities.models import Community, CommunityState, Feedback


class _Raters(NamedTuple):
    revision: int
    keys: NDArray[np.int64]
    """The raters' hashes, sorted: every rater up to `revision`, and perhaps some whose ratings are gone."""


_NOBODY = _Raters(-1, np.empty(0, np.int64))
_by_community: dict[tuple[int, str], _Raters] = {}


def may_have_rated(community: Community, member_id: str) -> bool:
    """Whether this member may have given a stored rating. False is certain; True can be out of date."""
    keys, key = _current(community).keys, community.hasher()(member_id)
    return key in keys[keys.searchsorted(key) :][:1]


def _current(community: Community) -> _Raters:
    # The revision is read first, so that a rating which is stored meanwhile is read again next time.
    revision = CommunityState.objects.values_list("revision", flat=True).get(pk=community.pk)
    known = _by_community.get((community.pk, community.salt), _NOBODY)
    if known.revision != revision:
        changed = community.accounts.filter(revision__gt=known.revision)
        raters = Feedback.objects.filter(account__in=changed).exclude(rater_key=None)
        added = np.fromiter(raters.values_list("rater_key", flat=True).iterator(20_000), np.int64)
        known = _by_community[community.pk, community.salt] = _Raters(revision, np.union1d(known.keys, added))
    return known
