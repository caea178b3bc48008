"""The pages on which admins and managers register sites and watch their webhooks."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from aggregation.pages.manager.access import managed_by
from aggregation.reputation.limits import spend
from communities.origin import origin
from oras.audit.log import audit
from oras.models import Delivery, Site
from oras.sites.credentials import issue_secrets, overlapping
from oras.sites.grants import remove_site
from oras.sites.registration import SiteForm
from oras.sites.webhooks import enable_webhooks, queue_delivery, send_again

SENDS_PER_MINUTE = 10


@login_required
@never_cache
def sites(request: Any) -> HttpResponse:
    if not request.user.is_superuser and not managed_by(request.user).exists():
        raise PermissionDenied
    form = _form(request, request.method == "POST")
    if form.is_valid():
        with transaction.atomic():
            credentials = issue_secrets(site := form.save())
            _audit(request, _("Registered the site “%s”"), site)
        return _show_secrets(request, site, credentials)
    return render(request, "oras/sites/list.html", {"sites": _sites_of(request.user), "form": form})


@login_required
@never_cache
def site_page(request: Any, client_id: str) -> HttpResponse:
    site = get_object_or_404(_sites_of(request.user), pk=client_id)
    action = request.POST.get("action")
    form = _form(request, action == "save", site)
    if action == "secrets" and "sure" in request.POST:
        _audit(request, _("Replaced the secrets of the site “%s”"), site)
        credentials = issue_secrets(site, keep_client_secret="keep_client_secret" in request.POST)
        return _show_secrets(request, site, credentials)
    if action == "remove" and "sure" in request.POST:
        _audit(request, _("Removed the site “%s”"), site)
        remove_site(site)
        messages.success(request, _("The site is removed, and its tokens no longer work."))
        return redirect("sites")
    if site.webhook_url and (action in ("test", "enable", "resend_failed") or "resend" in request.POST):
        spend(request.user.pk, "test webhook", 1, SENDS_PER_MINUTE)
        _send_webhooks(request, site, action)
        messages.success(request, _("The webhooks are queued. Reload to see how it went."))
        return redirect(request.path)
    if form.is_valid():
        _audit(request, _("Changed the site “%s”"), form.save())
        messages.success(request, _("The settings are saved."))
        return redirect(request.path)
    context = {
        "site": site,
        "form": form,
        "issuer": origin(request),
        "deliveries": site.deliveries.order_by("-pk")[:30],
        "any_failed": site.deliveries.exclude(error="").exists(),
        "paused": site.webhooks_paused_until and site.webhooks_paused_until > timezone.now(),
        "replaced": overlapping(site).first(),
    }
    return render(request, "oras/sites/site.html", context)


def _send_webhooks(request: Any, site: Site, action: str | None) -> None:
    if action == "test":
        queue_delivery(site, Delivery.Event.CHANGED, "test")
    elif action == "enable":
        _audit(request, _("Enabled the webhooks of the site “%s”"), site)
        enable_webhooks(site)
    elif action == "resend_failed":
        send_again(site.deliveries.exclude(error=""))
    elif (message_id := request.POST["resend"]).isalnum():
        send_again(site.deliveries.filter(message_id=message_id))


def _sites_of(user: Any) -> QuerySet[Site]:
    every = Site.objects.select_related("client", "community").order_by("client__name")
    return every if user.is_superuser else every.filter(community__in=managed_by(user))


def _form(request: Any, bound: bool, site: Site | None = None) -> SiteForm:
    """Build the form for registering or editing a site, limited to what this user may change.

    Only an admin may rename a site, choose any community or allow private network addresses.
    """
    form = SiteForm(request.POST if bound else None, site)
    if not request.user.is_superuser:
        fields: Any = form.fields
        fields["community"].queryset, fields["community"].required = managed_by(request.user), True
        fields["allow_private"].disabled = True
        fields["name"].disabled = site is not None
        fields["webhook_url"].disabled = site is not None and site.allow_private
    return form


def _audit(request: Any, action: str, site: Site) -> None:
    audit(request.user, action % site, site.community.slug if site.community else "")


def _show_secrets(request: Any, site: Site, credentials: dict[str, str]) -> HttpResponse:
    context = {"site": site, "credentials": {"issuer": origin(request), **credentials}}
    return render(request, "oras/sites/secrets.html", context)
