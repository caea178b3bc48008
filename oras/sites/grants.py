"""Creating and ending grants. A grant is a user's permission for one site to see their reputation.

A grant that stops working is ended, so that both the user and the site can see that it has.
"""

from typing import Any

from allauth.idp.oidc.models import Token
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.proof.continuity import covered_accounts
from aggregation.reputation.result import Result
from communities.consent.addresses import ratee_of
from communities.models import Account, Community
from oras.mail.notifications import notify
from oras.models import Delivery, EndedGrant, Notification, Site, SiteGrant, User
from oras.sites.results import REMEMBERED, outline, result_for
from oras.sites.webhooks import queue_delivery, waiting_for

Reason = EndedGrant.Reason


def proposed_grant(site: Site, user: User) -> SiteGrant:
    """Return, unsaved, the permission (grant) that the site would have if the user allowed it now."""
    grant = SiteGrant.objects.filter(site=site, user=user).first() or SiteGrant(site=site, user=user)
    grant.granted_at, grant.covers = timezone.now(), covered_accounts(ratee_of(user.pk).pk)
    communities = Account.objects.filter(pk__in=grant.covers).values_list("community", flat=True)
    grant.communities = sorted({*grant.communities, *communities})
    return grant


def allow(site: Site, user: User) -> SiteGrant:
    """Give a site permission to see the user's reputation, or renew that permission, and return it.

    If a renewal changes the result that the site sees, the site is told by webhook.
    """
    first_seen = outline(result_for(proposed_grant(site, user)))  # Scoring must not hold the write lock.
    with transaction.atomic():
        _lock_grants_of(user.pk)
        grant = proposed_grant(site, user)
        # A site that has yet to hear that its earlier access ended must then hear of the new result too.
        if not grant.pk and not waiting_for(site, site.sub(user)).filter(event=Delivery.Event.ENDED):
            grant.announced = first_seen
        grant.fingerprint = ""
        grant.save()
    return grant


def note_shown(grant: SiteGrant, result: Result) -> None:
    """Record in `grant.communities` any further community that the site has now seen in `result`.

    The site can then be warned if the ratee later stops sharing that community.
    """
    new = Community.objects.filter(slug__in=result.covers).exclude(pk__in=grant.communities)
    if ids := list(new.values_list("pk", flat=True)):
        with transaction.atomic():
            _lock_grants_of(grant.user_id)
            row = SiteGrant.objects.filter(pk=grant.pk)
            for known in row.values_list("communities", flat=True):
                row.update(communities=sorted({*known, *ids}))


@transaction.atomic
def end_access(grant: SiteGrant, reason: Reason = Reason.USER) -> None:
    """End a site's permission to see a user's reputation, and delete its tokens.

    The site gets a webhook, unless it ended the access itself. The user is notified if the site ended it, or
    if the connection broke.
    """
    _lock_grants_of(grant.user_id)
    site, user = grant.site, grant.user
    if not (current := SiteGrant.objects.filter(pk=grant.pk).first()):
        return
    EndedGrant.objects.create(site=site, user=user, reason=reason, communities=current.communities)
    Token.objects.filter(client=site.pk, user=user).delete()
    current.delete()
    if reason == Reason.SITE:
        waiting_for(site, site.sub(user)).delete()
    else:
        queue_delivery(site, Delivery.Event.ENDED, site.sub(user))
    if reason in (Reason.SITE, Reason.BROKEN):
        _tell([user.pk], site, str(reason.label))


@transaction.atomic
def end_all_access(user: User) -> None:
    """End the access of every site that the user has allowed, as when someone else has used their account.

    Each site gets `access.ended`, and the user's page of sites says what happened. The caller mails the user.
    """
    for grant in user.site_grants.all():
        end_access(grant, Reason.SECURITY)


def end_grants_without_tokens(grants: QuerySet[SiteGrant], reason: Reason = Reason.BROKEN) -> None:
    """End each of these permissions whose site has no refresh token and no unused authorization code left."""
    usable = Token.objects.valid().filter(
        Q(type=Token.Type.REFRESH_TOKEN) | Q(type=Token.Type.AUTHORIZATION_CODE, data__claimed=False),
        client=OuterRef("site"),
        user=OuterRef("user"),
    )
    unusable = grants.exclude(Exists(usable))
    for grant in list(unusable):
        with transaction.atomic():
            if unusable.filter(pk=grant.pk).exists():  # The user may have connected again meanwhile.
                end_access(grant, reason)


def end_broken_grants() -> None:
    """End each grant of access that can no longer work, as when its site never fetched the tokens."""
    # Release 0.2.0 tied tokens to the password. The upgrade untied all but those that were void already.
    for token in Token.objects.filter(data__has_key="user_auth_hash").select_related("user"):
        if not token.check_user_auth_hash():
            token.delete()
    end_grants_without_tokens(SiteGrant.objects.all())


def forget_old_grants() -> None:
    EndedGrant.objects.filter(ended_at__lte=timezone.now() - REMEMBERED).delete()


@transaction.atomic
def remove_site(site: Site) -> None:
    """Delete a site with its tokens and grants, and tell the users who had allowed it."""
    _tell(list(site.grants.values_list("user", flat=True)), site, _("It was removed from this portal."))
    site.client.delete()


@receiver(pre_delete, sender=User)
def _announce_deletion(instance: User, **kwargs: Any) -> None:
    """Send the `access.ended` webhook to each site that a user has allowed, when that user is deleted.

    The grants and tokens are deleted with the user.
    """
    for grant in instance.site_grants.all():
        queue_delivery(grant.site, Delivery.Event.ENDED, grant.site.sub(instance))


def _lock_grants_of(user_id: int) -> None:
    """Lock the user's row until the transaction ends, so that a double click makes no second grant."""
    User.objects.select_for_update(no_key=True).filter(pk=user_id).first()


def _tell(user_ids: list[int], site: Site, why: str) -> None:
    text = _("%(site)s can no longer see your reputation. %(why)s") % {"site": site, "why": why}
    notify(Notification.Kind.SITE, user_ids, text, reverse("own_sites"))
