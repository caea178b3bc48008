"""What a site sees of a ratee's reputation under a grant."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import ngettext

from aggregation.proof.continuity import continuity
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.find import accounts_of
from aggregation.reputation.query import CommunityChoice, Query
from aggregation.reputation.result import Result
from aggregation.scoring import ScoreWarning
from communities.consent.addresses import ratee_of
from oras.models import EndedGrant, SiteGrant

REMEMBERED = timedelta(days=180)
"""How long after access has ended a new connection still warns of the communities that the old one saw."""


def result_for(grant: SiteGrant, query: Query | None = None) -> Result | None:
    """The result that the site sees, or None if the ratee shares nothing or has since left a community."""
    site, ratee_id = grant.site, ratee_of(grant.user_id).pk
    query = query or Query(ratee=site.sub(grant.user))
    if site.community:
        choice = query.communities.get(site.community.slug) or CommunityChoice()
        own = {site.community.slug: replace(choice, weight=choice.weight or 0.0)}
        query = replace(query, communities={**query.communities, **own})
    [resolved] = look_up([query], ratee_id=ratee_id, public=True)
    sharing = continuity(ratee_id, grant.covers, live_since=grant.granted_at)
    if resolved is None or sharing.status != "intact":
        return None
    result = evaluate(resolved)
    seen = set(grant.communities).union(*(ended.communities for ended in _earlier(grant)))
    if missing := max(sharing.missing, len(seen - _shared_communities(ratee_id))):
        message = ngettext(
            "%d community that was shared with this site is no longer included.",
            "%d communities that were shared with this site are no longer included.",
            missing,
        )
        result.warnings.append(ScoreWarning("communities_dropped", message % missing, {"count": missing}))
    return result


def warned_until(grant: SiteGrant) -> datetime | None:
    """When the warning ends that a community from an earlier connection is gone, or None if none is gone."""
    shared = _shared_communities(ratee_of(grant.user_id).pk)
    ends = [ended.ended_at + REMEMBERED for ended in _earlier(grant) if set(ended.communities) - shared]
    return max(ends, default=None)


def remembered(user_id: int) -> QuerySet[EndedGrant]:
    return EndedGrant.objects.filter(user=user_id, ended_at__gt=timezone.now() - REMEMBERED)


def _earlier(grant: SiteGrant) -> QuerySet[EndedGrant]:
    return remembered(grant.user_id).filter(site=grant.site_id)


def _shared_communities(ratee_id: int) -> set[int]:
    return {account.community_id for account in accounts_of(ratee_id, pending=False)}


def outline(result: Result | None) -> dict[str, Any]:
    """The parts of a result whose change is announced to the site."""
    if result is None:
        return {}
    return {
        "score": result.score,
        "verdict": result.verdict and result.verdict.level,
        "covers": result.covers,
        "dropped": [each.evidence for each in result.warnings if each.code == "communities_dropped"],
    }
