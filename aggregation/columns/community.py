"""Loading the ratings of many accounts, or of a whole community, as one history."""

import time
from collections.abc import Collection, Iterable
from itertools import chain

import numpy as np

from aggregation.columns.cache import VersionedCache
from aggregation.columns.mapped import MappedRatings, apply_rules
from aggregation.columns.packed import PackedColumns
from aggregation.columns.rules import CommunityRules
from aggregation.models import Pack, Standing
from aggregation.scoring import RatingGraph
from aggregation.scoring.ratings import Mask, positions
from communities.db.batches import batched
from communities.models import Account
from communities.models.people import invited_accounts

LARGE_GRAPH = 200_000
LARGE_GRAPH_SECONDS = 600
"""How long a cached graph of over `LARGE_GRAPH` ratings is still used although newer ratings exist.

Such a graph takes seconds to build.
"""

_graphs = VersionedCache[tuple[RatingGraph, int | None, float]](5_000_000)


def community_ratings(
    rules: CommunityRules, dimension: str | None = None, *, with_invited: bool = False
) -> MappedRatings:
    """Load all of a community's ratings, in order of time.

    `with_invited` adds the ratings of members who are invited but have not agreed yet. Nothing computed from
    those may be used to answer a look-up.
    """
    return packed_ratings(rules, _accounts(rules, with_invited=with_invited), dimension)


def packed_ratings(
    rules: CommunityRules, accounts: Iterable[int], dimension: str | None = None
) -> MappedRatings:
    """Load these accounts' ratings in order of time. Ties are broken by the ratee's member id."""
    owners: dict[int, int] = {}

    def read(batch: list[int]) -> PackedColumns:
        stored = Pack.objects.filter(pk__in=batch).values_list("pk", "account__ratee_id", "columns")
        packs = {pk: (ratee, blob) for pk, ratee, blob in stored}
        # Naming the community in this query would make SQLite walk all of its accounts.
        theirs = Account.objects.filter(ratee__in={ratee for ratee, _ in packs.values()})
        for community_id, key, ratee in theirs.values_list("community_id", "key", "ratee_id"):
            if community_id == rules.community.pk:
                owners[key] = ratee
        return PackedColumns.join([PackedColumns.decode(packs[pk][1]) for pk in batch if pk in packs])

    columns = PackedColumns.join([read(batch) for batch in batched(_by_member_id(accounts))])
    return apply_rules(columns, rules, _own_ratings(columns, owners), dimension)


def with_stored_standing(mapped: MappedRatings, accounts: Collection[int]) -> MappedRatings:
    rows = (
        Standing.objects.filter(pk__in=batch).values_list("older", "recent") for batch in batched(accounts)
    )
    return mapped.with_standing(chain.from_iterable(chain.from_iterable(rows)))


def graph_of(rules: CommunityRules, dimension: str | None, pass_revision: int | None) -> RatingGraph:
    """Return the community's graph of who rated whom, as of its last background pass.

    The graph is cached. Erasing data from the community invalidates the cached graph at once.
    """
    key = rules.community.pk, dimension
    if cached := _graphs.get(key, rules.revision):
        graph, built_for, built_at = cached
        lenient = len(graph.community) > LARGE_GRAPH and time.monotonic() - built_at < LARGE_GRAPH_SECONDS
        if built_for == pass_revision or lenient:
            return graph
    accounts = _accounts(rules)
    graph = RatingGraph(with_stored_standing(packed_ratings(rules, accounts, dimension), accounts).ratings)
    _graphs.put(key, rules.revision, (graph, pass_revision, time.monotonic()), len(graph.community))
    return graph


def _accounts(rules: CommunityRules, *, with_invited: bool = False) -> list[int]:
    packs = Pack.objects.filter(community=rules.community)
    if not with_invited:
        packs = packs.exclude(pk__in=invited_accounts(rules.community).values("pk"))
    return list(packs.values_list("pk", flat=True))


def _by_member_id(accounts: Iterable[int]) -> list[int]:
    """Sort the accounts by member id. This is done in Python, since databases collate text differently."""
    named = (
        Account.objects.filter(pk__in=batch).values_list("member_id", "pk") for batch in batched(accounts)
    )
    return [pk for _, pk in sorted(chain.from_iterable(named))]


def _own_ratings(columns: PackedColumns, owners: dict[int, int]) -> Mask:
    """Return a mask of the ratings that a person gave to themselves, from any of their accounts.

    `owners` maps each member's key to the id of the ratee who owns that account.
    """
    members = np.array(sorted(owners), np.int64)
    owner = np.array([*(owners[member] for member in members.tolist()), -1])
    of_rater = owner[positions(members, columns.rows["rater"])]
    return (of_rater >= 0) & (of_rater == owner[positions(members, columns.rows["ratee"])])
