"""The page on which a ratee allows a site, and their list of the sites that they have allowed."""

from typing import Any, cast

from allauth.idp.oidc.views import AuthorizationView
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from oras.models import Site, SiteGrant, User
from oras.sites.grants import allow, end_access, proposed_grant, result_for
from oras.users.sign_in import RETURN_TO
from oras.web.middleware import POLICY

# Browsers apply form-action to the redirects after a form too, and these lead to the site and beyond.
CONSENT_POLICY = POLICY.replace("form-action 'self'", "form-action 'self' https: http:")


class ConsentView(AuthorizationView):
    """Stricter than django-allauth's: the redirect address must match exactly, and PKCE is required."""

    template_name = "oras/sites/consent.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if problem := _problem_with(request.GET):
            return render(request, "oras/sites/bad_request.html", {"problem": problem}, status=400)
        response = super().get(request, *args, **kwargs)
        if response.status_code == 200:
            request.session[RETURN_TO] = request.get_full_path()
            response["Content-Security-Policy"] = CONSENT_POLICY
        add_never_cache_headers(response)
        return response

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        request.session.pop(RETURN_TO, None)
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        grant = proposed_grant(self._site(), self.request.user)
        return super().get_context_data(**kwargs) | {"site": grant.site, "result": result_for(grant)}

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        allow(self._site(), self.request.user)
        return super().form_valid(form)

    def _site(self) -> Site:
        return get_object_or_404(Site, pk=self._request_info["client_id"])


def _problem_with(parameters: Any) -> str:
    client_id = parameters.get("client_id", "")
    site = Site.objects.filter(pk=client_id).first() if client_id.isalnum() else None
    if site is None:
        return _("Its client_id is not registered here.")
    if parameters.get("redirect_uri") not in site.client.get_redirect_uris():
        return _("Its redirect_uri is not one that is registered for it.")
    if not parameters.get("code_challenge") or parameters.get("code_challenge_method") != "S256":
        return _("It must use PKCE: a code_challenge, with the code_challenge_method S256.")
    return ""


@login_required
@never_cache
@require_safe
def own_sites(request: HttpRequest) -> HttpResponse:
    grants = cast(User, request.user).site_grants.select_related("site__client", "site__community")
    rows = [(grant, result_for(grant)) for grant in grants.order_by("pk")]
    return render(request, "oras/sites/own.html", {"rows": rows})


@login_required
@require_POST
def change_access(request: HttpRequest, pk: int) -> HttpResponse:
    grant = get_object_or_404(SiteGrant, user=request.user.pk, pk=pk)
    if "renew" in request.POST:
        allow(grant.site, grant.user)
        messages.success(request, _("%s sees what you share now.") % grant.site)
    else:
        end_access(grant)
        messages.success(request, _("%s no longer has access.") % grant.site)
    return redirect("own_sites")
