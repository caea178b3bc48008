"""The token endpoint (RFC 6749) and the revocation endpoint (RFC 7009), which a site's server calls."""

import base64
from collections.abc import Callable
from functools import wraps
from urllib.parse import unquote_plus

from allauth.idp.oidc.models import Token
from django.core.cache import cache
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import salted_hmac
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from oras.allauth_hooks import get_ip, token_response
from oras.models import EndedGrant, Site
from oras.sites.credentials import check_secret, upgrade_legacy_secret
from oras.sites.grants import end_grants_without_tokens
from oras.sites.provider import load_signing_key
from oras.sites.statements import find_site

MAX_FAILURES, FAILURE_SECONDS = 10, 60
"""The limit on wrong client secrets for one site from one IP address.

After `MAX_FAILURES` of them, further wrong ones get status 429 for `FAILURE_SECONDS`.
"""
_PARAMETERS = {
    "authorization_code": ("code", "redirect_uri", "code_verifier"),
    "refresh_token": ("refresh_token",),
}
"""The request parameters that the token endpoint reads for each OAuth grant type.

All others are ignored, even `scope`: a token always has the scope that the user allowed.
"""


def _for_sites(required: str) -> Callable[[Callable[[HttpRequest, Site], HttpResponse]], Callable]:
    """Return a decorator for an endpoint that a site's server calls with its client id and secret.

    The decorator checks those credentials and that the form field `required` is present, and passes the
    `Site` to the view.
    """

    def decorate(view: Callable[[HttpRequest, Site], HttpResponse]) -> Callable:
        @csrf_exempt
        @require_POST
        @wraps(view)
        def endpoint(request: HttpRequest) -> HttpResponse:
            if not request.POST.get(required):
                return _error(400, "invalid_request", f"The body must be a form with the field {required}.")
            client_id, secret = _credentials(request)
            site = find_site(client_id)
            # The right secret is checked before the limit, so that nobody can lock a site out.
            if site and check_secret(site, secret):
                return view(request, site)
            # django-allauth's limiter would write to the database even for a request that it refuses.
            address = salted_hmac("oras.sites", get_ip(request), algorithm="sha256").hexdigest()
            key = f"wrong-secret:{site and site.pk}:{address}"
            if cache.get(key, 0) >= MAX_FAILURES:
                problem = "There were too many wrong client secrets."
                return _error(429, "temporarily_unavailable", problem, {"Retry-After": str(FAILURE_SECONDS)})
            if site and upgrade_legacy_secret(site, secret):
                return view(request, site)
            cache.set(key, cache.get(key, 0) + 1, FAILURE_SECONDS)
            problem = "The client id or the client secret is missing or wrong."
            return _error(401, "invalid_client", problem, {"WWW-Authenticate": 'Basic realm="ORAS"'})

        return endpoint

    return decorate


@_for_sites("grant_type")
def token(request: HttpRequest, site: Site) -> HttpResponse:
    grant_type = request.POST["grant_type"]
    if grant_type not in _PARAMETERS:
        return _error(400, "unsupported_grant_type", f"The grant types are {' and '.join(_PARAMETERS)}.")
    parameters = {name: value for name in _PARAMETERS[grant_type] if (value := request.POST.get(name))}
    parameters["grant_type"] = grant_type
    if grant_type == "refresh_token":
        return token_response(site, parameters)
    load_signing_key()
    with transaction.atomic():
        response = token_response(site, parameters)
    if response.status_code != 200:
        # Using a code twice revokes the tokens that it gave.
        code = Token.objects.filter(client=site.pk).by_value(parameters.get("code", ""))
        end_grants_without_tokens(site.grants.filter(user__in=code.values("user")))
    return response


@_for_sites("token")
def revoke(request: HttpRequest, site: Site) -> HttpResponse:
    """Revoke a token. Revoking a refresh token also revokes the tokens of that user's earlier connections.

    Revoking the latest refresh token therefore always ends the site's access, and revoking one that a
    later connection has replaced never does.
    """
    tokens = Token.objects.filter(client=site.pk)
    with transaction.atomic():
        found = tokens.by_value(request.POST["token"]).first()
        if found and found.type == Token.Type.REFRESH_TOKEN:
            own = tokens.filter(user=found.user_id)
            revoked = own.filter(type=found.type, pk__lte=found.pk)
            own.filter(data__grant_id__in=[each.get_grant_id() for each in revoked]).delete()
            end_grants_without_tokens(site.grants.filter(user=found.user_id), EndedGrant.Reason.SITE)
        elif found:
            found.delete()
    return HttpResponse()


def _credentials(request: HttpRequest) -> tuple[str, str]:
    """The client id and secret, from Basic authentication or else from the body."""
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return request.POST.get("client_id", ""), request.POST.get("client_secret", "")
    try:
        client_id, _, secret = base64.b64decode(encoded).decode().partition(":")
    except ValueError:
        return "", ""
    # RFC 6749, 2.3.1 has clients percent-encode both. Many do not, which is harmless: no secret holds % or +.
    return unquote_plus(client_id), unquote_plus(secret)


def _error(status: int, code: str, description: str, headers: dict[str, str] | None = None) -> HttpResponse:
    """Build an OAuth error response.

    The description is for developers, and RFC 6749 allows only ASCII in it, so it is not translated.
    """
    headers = {"Cache-Control": "no-store", **(headers or {})}
    return JsonResponse({"error": code, "error_description": description}, status=status, headers=headers)
