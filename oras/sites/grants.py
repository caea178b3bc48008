"""Allowing a site, what it then sees, and ending its access."""

from dataclasses import replace
from typing import Any

from allauth.idp.oidc.models import Token
from django.db import transaction
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import ngettext

from aggregation.proof.continuity import continuity, covered_accounts
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.find import accounts_of
from aggregation.reputation.query import CommunityChoice, Query
from aggregation.reputation.result import Result
from aggregation.scoring import ScoreWarning
from communities.consent.addresses import ratee_of
from communities.models import Account
from oras.models import Delivery, Site, SiteGrant, User
from oras.sites.webhooks import queue_delivery, waiting_for


def proposed_grant(site: Site, user: User) -> SiteGrant:
    """The grant as it would be if the user allowed the site now. It is not saved."""
    grant = SiteGrant.objects.filter(site=site, user=user).first() or SiteGrant(site=site, user=user)
    grant.granted_at, grant.covers = timezone.now(), covered_accounts(ratee_of(user.pk).pk)
    communities = Account.objects.filter(pk__in=grant.covers).values_list("community", flat=True)
    grant.communities = sorted({*grant.communities, *communities})
    return grant


@transaction.atomic
def allow(site: Site, user: User) -> SiteGrant:
    User.objects.select_for_update().get(pk=user.pk)  # A double click must not make two grants.
    grant = proposed_grant(site, user)
    if not grant.pk:  # A site that is allowed again learns of the difference by webhook.
        grant.announced = outline(result_for(grant))
        waiting_for(site, site.sub(user.pk)).delete()
    grant.fingerprint = ""
    grant.save()
    return grant


@transaction.atomic
def end_access(grant: SiteGrant) -> None:
    Token.objects.filter(client=grant.site_id, user=grant.user_id).delete()
    if SiteGrant.objects.filter(pk=grant.pk).delete()[0]:
        queue_delivery(grant.site, Delivery.Event.ENDED, grant.site.sub(grant.user_id))


@receiver(pre_delete, sender=User)
def end_all_access(instance: User, **kwargs: Any) -> None:
    for grant in instance.site_grants.all():
        end_access(grant)


def result_for(grant: SiteGrant, query: Query | None = None) -> Result | None:
    """What the site sees. None while the ratee shares nothing, or has dropped a community that it saw."""
    site, ratee_id = grant.site, ratee_of(grant.user_id).pk
    query = query or Query(ratee=site.sub(grant.user_id))
    if site.community:
        choice = query.communities.get(site.community.slug) or CommunityChoice()
        own = {site.community.slug: replace(choice, weight=choice.weight or 0.0)}
        query = replace(query, communities={**query.communities, **own})
    [resolved] = look_up([query], ratee_id=ratee_id, public=True)
    sharing = continuity(ratee_id, grant.covers, live_since=grant.granted_at)
    if resolved is None or sharing.status != "intact":
        return None
    result = evaluate(resolved)
    shared = {account.community_id for account in accounts_of(ratee_id)}
    if missing := max(sharing.missing, len(set(grant.communities) - shared)):
        message = ngettext(
            "%d community that was shared with this site is no longer included.",
            "%d communities that were shared with this site are no longer included.",
            missing,
        )
        result.warnings.append(ScoreWarning("communities_dropped", message % missing, {"count": missing}))
    return result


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
