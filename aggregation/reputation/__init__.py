"""One look-up, from query to result. Pages, the API and the command line all take these steps:

1. `query` checks what was asked.
2. `limits` counts it against the querying agent's rate limit.
3. `find` finds the ratee's shared accounts.
4. `resolve` loads their ratings and fills in the query's defaults, which gives a `ResolvedQuery`.
5. `log` records the look-up for the ratee to see.
6. `evaluate` scores the resolved query, which gives the `Result` that `result` defines.

`look_up` is the one entry to steps 2 to 5. Step 6 is apart because a page evaluates one resolved query
several times, and `history` at several moments.
"""

from collections.abc import Sequence

from django.conf import settings

from aggregation.reputation.find import accounts_of, find_accounts
from aggregation.reputation.limits import spend
from aggregation.reputation.log import log_look_ups
from aggregation.reputation.query import Query
from aggregation.reputation.resolve import resolve
from aggregation.reputation.resolved import ResolvedQuery, Viewer


def look_up(
    queries: Sequence[Query],
    viewer: Viewer | None = None,
    *,
    ratee_id: int | None = None,
    prefix: str = "",
    public: bool = False,
    snapshot: bool = False,
) -> list[ResolvedQuery | None]:
    """Find each query's ratee and load their ratings, ready for `evaluate`.

    Return a `ResolvedQuery` for each query, or None where the ratee is unknown, paused or withdrawn. If
    `viewer` is a user, the look-ups are logged, and each query counts against their rate limit, found or not.

    Pass `ratee_id` if the ratee is known already. A query's `ratee` is then only the name in the result.
    `prefix` is a format such as "queries.{}.", which puts a query's place in a batch into an InvalidQuery.

    Set `public` for a result that leaves the portal in a badge, a certificate or a site. That leaves out
    restricted communities, whose licence forbids it. It also leaves out accounts that the ratee has not
    accepted yet, unless the result is a `snapshot`, which the ratee reads before passing it on.
    """
    viewer = viewer or Viewer()
    if viewer.user_id:
        spend(viewer.user_id, "look-up", len(queries), settings.ORAS_LOOK_UPS_PER_MINUTE)
    names = [query.ratee for query in queries]
    found = (
        find_accounts(names)
        if ratee_id is None
        else dict.fromkeys(names, accounts_of(ratee_id, pending=snapshot or not public))
    )
    resolved = resolve(queries, found, viewer, prefix, public)
    if viewer.user_id:
        log_look_ups(viewer.user_id, {each.ratee_id for each in resolved if each})
    return resolved
