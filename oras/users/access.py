"""Turning signed-in users away from pages: when suspended, without a second factor, or not yet approved.

The sets below name the routes that stay open. A new route is therefore closed to suspended users, and to
those who lack a required second factor, until it is listed.
"""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from aggregation.pages.public.links import profile_link
from oras.models import PortalSettings
from oras.users.approval import look_up_refusal
from oras.users.two_factor import missing_step

PUBLIC_ROUTES = {
    *("healthz", "readyz", "metrics", "terms", "privacy", "contact", "account_logout"),
    *("check_certificate", "certificate", "public_profile", "badge", "embed", "profile_json"),
    *("make_request", "proof_request", "idp:oidc:configuration", "idp:oidc:jwks"),
    *("logo", "accent_stylesheet", "unsubscribe", "unclaimed_accounts", "invitation", "profile_preview"),
}
OWN_DATA_ROUTES = {
    *("dashboard", "consent_record", "own_look_ups", "own_disputes", "export", "export_csv"),
    *("change_sharing", "withdraw", "disown", "revoke_certificate", "delete_account"),
    *("change_listing", "take_back_approval", "own_sites", "change_site_access", "own_invitation"),
}
"""The routes, besides those under /accounts/, that a user needs to see, withdraw and delete their data."""
LOOK_UP_PATHS = "/ratees/", "/ranking/"


class RestrictUsers(MiddlewareMixin):
    """Middleware that blocks pages for users who are suspended, unapproved or lack a required second factor.

    `oras.users.authentication` has the checks for the API.
    """

    def process_view(self, request: Any, *args: Any) -> HttpResponse | None:
        route, user = request.resolver_match.view_name, request.user
        if route in PUBLIC_ROUTES or request.path.startswith("/api/") or not user.is_authenticated:
            return None
        own_page = route in OWN_DATA_ROUTES or request.path.startswith("/accounts/")
        step = missing_step(request, user)
        if step == "mfa_reauthenticate" and route != step:
            return redirect(reverse(step, query={"next": request.get_full_path()}))
        if own_page:
            return None
        if not user.is_active:
            return redirect("dashboard") if route == "home" else render(request, "403.html", status=403)
        if step:
            messages.warning(request, _("Admins and managers need two-factor sign-in. Set it up to go on."))
            return redirect(step)
        if route == "find" and profile_link(request, request.POST.get("ratee", "")):
            return None  # Anybody may open a public profile.
        if request.path.startswith(LOOK_UP_PATHS) and (refusal := look_up_refusal(user)):
            context = {"refusal": refusal, "need": PortalSettings.current().look_ups_need}
            return render(request, "oras/not_approved.html", context, status=403)
        return None
