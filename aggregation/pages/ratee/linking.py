"""Linking an account at another service, which the user proves by a sign-in there or a one-time code."""

import secrets
import time
from contextlib import closing
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods

from aggregation.pages.ratee.access import own_page
from aggregation.reputation.limits import spend
from communities.adapters import ADAPTERS
from communities.adapters.base import Identity, PartnerError, ProvesByCode, ProvesByOAuth
from communities.consent.decisions import CannotLink, link
from communities.models import Community, Ratee
from communities.origin import origin
from communities.pull.budget import LINKING, BudgetMeter

PENDING = "pending_link"
PENDING_SECONDS = 3600
TRIES_PER_MINUTE = 20


class NameForm(forms.Form):
    name = forms.CharField(max_length=200)


def can_link(community: Community) -> bool:
    proves = issubclass(ADAPTERS.get(community.adapter, object), ProvesByCode | ProvesByOAuth)
    return proves and not community.state.suspended


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def start(request: HttpRequest, ratee: Ratee, slug: str) -> HttpResponse:
    community = get_object_or_404(Community, slug=slug)
    if not can_link(community):
        raise Http404
    context: dict[str, Any] = {"community": community}
    with closing(community.connect()) as adapter:
        BudgetMeter(community, adapter, LINKING)
        try:
            if isinstance(adapter, ProvesByOAuth):
                context["note"] = adapter.grant_note
                state = _begin(request, community)["code"]
                context["authorize_url"] = adapter.authorize_url(state, _callback_url(request))
            elif isinstance(adapter, ProvesByCode) and _by_code(request, ratee, community, adapter, context):
                return redirect("dashboard")
        except (PartnerError, CannotLink) as error:
            context["error"] = error
    return render(request, "ratee/link.html", context, status=400 if "error" in context else 200)


def _by_code(
    request: HttpRequest, ratee: Ratee, community: Community, adapter: ProvesByCode, context: dict[str, Any]
) -> bool:
    """Handle one step of linking an account by a one-time code, and return whether it is now linked.

    The user first names their account and gets a code. They put the code in their profile at the service,
    where the second step looks for it. What the page needs is added to `context`.
    """
    form = context["form"] = NameForm(request.POST if "name" in request.POST else None)
    form.fields["name"].label, context["place"] = adapter.name_label, adapter.code_place
    pending = _pending(request)
    context["pending"] = pending = pending if pending.get("community") == community.pk else {}
    if request.method != "POST":
        return False
    spend(request.user.pk or 0, "link", 1, TRIES_PER_MINUTE)
    if form.is_valid():
        identity, _text = adapter.profile(form.cleaned_data["name"])
        context["pending"] = _begin(
            request, community, name=form.cleaned_data["name"], member_id=identity.member_id
        )
    elif not form.is_bound:
        if "name" not in pending:
            raise CannotLink(_("Your code has run out. Start again."))
        identity, text = adapter.profile(pending["name"])
        if identity.member_id != pending["member_id"]:
            raise CannotLink(_("That name now belongs to another account. Start again."))
        if pending["code"] not in text:
            raise CannotLink(
                _("The code is not in the profile yet. Save it there, wait a minute and try again.")
            )
        _finish(request, ratee, community, identity)
        return True
    return False


@own_page
@require_GET
def callback(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    pending, state = _pending(request), request.GET.get("state", "")
    community = Community.objects.filter(pk=pending.get("community", 0), state__suspended=False).first()
    if community is None or not secrets.compare_digest(state.encode(), pending["code"].encode()):
        messages.error(request, _("This sign-in was not started here, or it took too long. Start again."))
        return redirect("dashboard")
    del request.session[PENDING]
    with closing(community.connect()) as adapter:
        BudgetMeter(community, adapter, LINKING)
        try:
            if not isinstance(adapter, ProvesByOAuth) or not request.GET.get("code"):
                raise CannotLink(_("The service did not grant access, so nothing was linked."))
            spend(request.user.pk or 0, "link", 1, TRIES_PER_MINUTE)
            _finish(request, ratee, community, adapter.identify(request.GET["code"], _callback_url(request)))
        except (PartnerError, CannotLink) as error:
            messages.error(request, str(error))
    return redirect("dashboard")


def _begin(request: HttpRequest, community: Community, **about: str) -> dict[str, Any]:
    """Make a one-time code and keep it in this user's session, so that nobody else can use a copy of it."""
    code, until = f"oras-{secrets.token_hex(12)}", time.time() + PENDING_SECONDS
    request.session[PENDING] = {"community": community.pk, "code": code, "until": until, **about}
    return request.session[PENDING]


def _pending(request: HttpRequest) -> dict[str, Any]:
    pending = request.session.get(PENDING, {})
    return pending if pending.get("until", 0) > time.time() else {}


def _finish(request: HttpRequest, ratee: Ratee, community: Community, identity: Identity) -> None:
    request.session.pop(PENDING, None)
    link(ratee, community, identity)
    messages.success(request, _("Your account at %s is linked. Its feedback is on its way.") % community.name)


def _callback_url(request: HttpRequest) -> str:
    return origin(request) + reverse("link_callback")
