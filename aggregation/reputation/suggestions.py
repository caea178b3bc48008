"""Suggesting how much weight to give other communities' ratings, for a deal in one community."""

from collections import defaultdict

from django.db.models import Exists, OuterRef

from aggregation.columns.account_row import AccountRow
from aggregation.columns.ratee import RateeRatings, load
from aggregation.columns.rules import rules_of
from aggregation.reputation.evaluate import default_scorer
from aggregation.reputation.find import accounts_of_each
from aggregation.reputation.limits import spend
from aggregation.scoring import Suggestion, suggest_weights
from communities.db.batches import batched
from communities.models import Account, Community
from communities.models.people import shared

SAMPLE = 500
"""The most ratees who are sampled to compare two communities, among those with an account in both.

The accounts with the lowest hashed member ids are taken.
"""
PER_MINUTE = 20


def suggestions_for(user_id: int, target: Community) -> dict[str, Suggestion]:
    """Suggest a weight for each other community, by how well its scores agree with those in `target`."""
    spend(user_id, "suggestion", 1, PER_MINUTE)
    others = list(Community.objects.exclude(pk=target.pk).filter(state__suspended=False, restricted=False))
    in_target = Account.objects.filter(shared(), community=target, ratee=OuterRef("ratee"))
    ratees: set[int] = set()
    for other in others:
        in_both = other.accounts.filter(shared(), Exists(in_target), ratee__unlisted=None).order_by("key")
        ratees.update(in_both.values_list("ratee_id", flat=True)[:SAMPLE])

    score_of = default_scorer()
    scores = defaultdict[int, dict[int, float]](dict)
    for batch in batched(ratees, SAMPLE):
        groups = defaultdict[tuple[int, int], list[AccountRow]](list)
        for account in accounts_of_each(batch):
            groups[account.community_id, account.ratee_id].append(account)
        selections = [
            RateeRatings(rules_of(own[0].community_id, own[0].settings_revision), own, None)
            for own in groups.values()
        ]
        for (community_id, ratee_id), mapped in zip(groups, load(selections), strict=True):
            if (score := score_of(mapped.ratings)) is not None:
                scores[community_id][ratee_id] = score
    return suggest_weights(scores[target.pk], {other.slug: scores[other.pk] for other in others})
