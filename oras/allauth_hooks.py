"""Everything that the portal takes from django-allauth's private API.

Any release of allauth may change these parts, so pyproject.toml allows only the tested version.

The token view of allauth cannot be adapted from outside. It checks the client secret with the password hasher
inside a transaction, does not percent-decode Basic credentials, and ties each token to the user's password
hash. The portal therefore puts oauthlib's two token grants together around a subclass of allauth's validator.
"""

from datetime import timedelta
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.internal.userkit import filter_users_by_email
from allauth.core.internal.jwkkit import load_jwk_from_pem
from allauth.core.internal.ratelimit import get_ip
from allauth.idp.oidc import app_settings, views
from allauth.idp.oidc.internal.oauthlib.request_validator import OAuthLibRequestValidator
from allauth.idp.oidc.internal.oauthlib.server import claim_authorization_code, generate_opaque_token
from allauth.idp.oidc.models import Token
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from oauthlib.common import Request
from oauthlib.oauth2 import BearerToken, TemporarilyUnavailableError
from oauthlib.openid.connect.core.grant_types import AuthorizationCodeGrant, RefreshTokenGrant

from oras.models import Site
from oras.sites.statements import find_refresh_token, store_token

__all__ = [
    "AuthorizationView",
    "PerAddressAccountAdapter",
    "filter_users_by_email",
    "get_ip",
    "load_jwk_from_pem",
    "token_response",
]


class PerAddressAccountAdapter(DefaultAccountAdapter):
    """An allauth adapter that limits wrong passwords for each pair of sign-in name and IP address.

    With a limit on the name alone, a stranger could lock its owner out.
    """

    def attempt_keys(self, request: HttpRequest, **credentials: Any) -> tuple[str, str]:
        """Return a sign-in attempt's two rate-limit keys: by name alone, and by name and IP address."""
        name = super()._get_login_attempts_cache_key(request, **credentials)
        return name, f"{name}:{get_ip(request)}"

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        return self.attempt_keys(request, **credentials)[1]


class AuthorizationView(views.AuthorizationView):
    @property
    def checked_request(self) -> dict[str, Any]:
        """The parameters of the site's authorization request, once allauth has validated them.

        allauth signs this dict into the consent form, with any keys that are added to it. The dict is empty
        until allauth has validated the request, or has read it back from the form.
        """
        return getattr(self, "_request_info", {})


def token_response(site: Site, parameters: dict[str, str]) -> HttpResponse:
    """Exchange an authorization code or a refresh token for new tokens, for an authenticated site.

    To exchange a code, call this inside a transaction.
    """
    validator = _Validator(site)
    if parameters["grant_type"] == "authorization_code":
        grant = AuthorizationCodeGrant(validator, post_token=[claim_authorization_code])
    else:
        grant = RefreshTokenGrant(validator)
    tokens = BearerToken(validator, generate_opaque_token, app_settings.ACCESS_TOKEN_EXPIRES_IN)
    request = Request("", "POST", parameters | {"client_id": site.pk})
    headers, body, status = grant.create_token_response(request, tokens)
    return HttpResponse(body, status=status, headers=headers)


class _Validator(OAuthLibRequestValidator):
    """The checks and storage that oauthlib calls on while it answers one token request."""

    presented: Token
    """The code or refresh token in the request, once it has been found."""

    def __init__(self, site: Site) -> None:
        self.site = site

    def authenticate_client(self, request: Request, *args: Any, **kwargs: Any) -> bool:
        self._use_client(request, self.site.client)
        return True

    def validate_code(self, client_id: str, code: str, client: Any, request: Request, **kwargs: Any) -> bool:
        if not super().validate_code(client_id, code, client, request):
            return False
        self.presented = self._lookup_authorization_code(request, client_id, code)
        # A verifier without a challenge means that the challenge was removed on the way (RFC 9700, 4.8.2).
        return bool(request.code_challenge or not request.code_verifier)

    def validate_refresh_token(
        self, refresh_token: str, client: Any, request: Request, **kwargs: Any
    ) -> bool:
        token = find_refresh_token(self.site, refresh_token)
        if token is None or not token.check_user_auth_hash():
            return False
        if not token.user.is_active:
            # `invalid_grant` would make the site discard a token that may work again.
            raise TemporarilyUnavailableError("Keep the refresh token, and try again later.")
        self.presented, request.user = token, token.user
        return True

    def get_original_scopes(self, *args: Any, **kwargs: Any) -> list[str]:
        return self.presented.get_scopes()

    def rotate_refresh_token(self, request: Request) -> bool:
        """Tell oauthlib to keep a refresh token when it is used, rather than replace it.

        Rotation protects clients that have no secret. Every site has one, and would only risk losing its
        token.
        """
        return False

    def finalize_id_token(self, id_token: dict[str, Any], *args: Any) -> str:
        if auth_time := self.presented.data.get("auth_time"):
            id_token["auth_time"] = auth_time
        return super().finalize_id_token(id_token, *args)

    def save_bearer_token(self, token: dict[str, Any], request: Request, *args: Any, **kwargs: Any) -> None:
        """Store the new access token, and also the refresh token if a code was exchanged.

        The tokens are not tied to the user's password hash, so they still work after a change of password.
        """
        expires_at = timezone.now() + timedelta(seconds=token["expires_in"])
        store_token(Token.Type.ACCESS_TOKEN, token["access_token"], self.presented, expires_at)
        if self.presented.type == Token.Type.AUTHORIZATION_CODE:
            store_token(Token.Type.REFRESH_TOKEN, token["refresh_token"], self.presented)
