"""A whole community's ratings, from its accounts' packs."""

import numpy as np
from django.db.models import Count

from aggregation.columns.cache import VersionedCache
from aggregation.columns.mapped import Mapped, apply_rules
from aggregation.columns.packed import Columns
from aggregation.columns.rules import Rules
from aggregation.models import CommunityPass, Pack, Standing
from aggregation.scoring import RatingGraph
from aggregation.scoring.ratings import Mask
from communities.batches import batched
from communities.models import Account

_graphs = VersionedCache[RatingGraph](5_000_000)


def community_ratings(rules: Rules, dimension: str | None = None) -> Mapped:
    packs = Pack.objects.filter(account__community=rules.community).order_by("account_id")
    blobs = packs.values_list("columns", flat=True).iterator()
    columns = Columns.join(
        [Columns.join([Columns.decode(blob) for blob in batch]) for batch in batched(blobs)]
    )
    return apply_rules(columns, rules, _own_ratings(columns, rules), dimension)


def graph_of(rules: Rules, dimension: str | None) -> RatingGraph:
    """Who rated whom, as of the last pass. An erasure ends that pass's claim, and so this graph's."""
    community = rules.community
    version = rules.revision, CommunityPass.objects.filter(pk=community.pk).values_list("revision").first()
    graph = _graphs.get((community.pk, dimension), version)
    if graph is None:
        standing = Standing.objects.filter(account__community=community).values_list("columns", flat=True)
        ratings = community_ratings(rules, dimension).with_standing(list(standing)).ratings
        graph = _graphs.put((community.pk, dimension), version, RatingGraph(ratings), len(ratings))
    return graph


def _own_ratings(columns: Columns, rules: Rules) -> Mask:
    """Ratings of oneself, also from a second account."""
    rater, ratee = columns.rows["rater"], columns.rows["ratee"]
    accounts = Account.objects.filter(community=rules.community)
    with_several = accounts.values("ratee").annotate(n=Count("pk")).filter(n__gt=1).values("ratee")
    owners = dict(accounts.filter(ratee__in=with_several).values_list("key", "ratee_id"))
    own = rater == ratee
    for row in np.flatnonzero(np.isin(rater, list(owners)) & np.isin(ratee, list(owners))):
        own[row] = owners[rater[row]] == owners[ratee[row]]
    return own
