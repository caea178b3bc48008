"""Computing the result that a site sees of a ratee who has given it permission (a grant)."""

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
"""How long an ended permission is remembered.

If the user connects again in that time, the site is warned when a community that it saw before is no longer
shared.
"""


def result_for(grant: SiteGrant, query: Query | None = None) -> Result | None:
    """Compute the ratee's result as the site with this permission sees it.

    Return None if the ratee shares nothing, or has paused or ended sharing that the permission depends on.
    The site's own community has a weight of 0, unless the query gives it another.
    """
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
    """Return until when the site will be warned that the ratee no longer shares a community.

    This concerns communities that the site saw under an earlier, ended permission. Return None if all of
    those are still shared.
    """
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
    """Return the parts of a result, such as its score and verdict, whose change triggers a webhook."""
    if result is None:
        return {}
    return {
        "score": result.score,
        "verdict": result.verdict and result.verdict.level,
        "covers": result.covers,
        "dropped": [each.evidence for each in result.warnings if each.code == "communities_dropped"],
    }
