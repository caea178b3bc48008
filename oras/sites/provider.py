"""The portal's settings for django-allauth's OpenID Connect provider, and its signing key."""

from typing import Any

from allauth.idp.oidc.adapter import DefaultOIDCAdapter
from allauth.idp.oidc.models import PrivateKey
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe
from joserfc.jwk import RSAKey

from aggregation.proof.signing import key_set
from communities.db import keys
from communities.origin import origin
from oras.allauth_hooks import load_jwk_from_pem
from oras.models import IdTokenKey
from oras.sites.statements import encrypted_signing_key

GRANT_TYPES = ["authorization_code", "refresh_token"]
RESPONSE_MODES = ["query", "form_post"]


class ProviderAdapter(DefaultOIDCAdapter):
    def get_issuer(self) -> str:
        return origin(self.request)

    def get_user_sub(self, client: Any, user: Any) -> str:
        return client.site.sub(user)

    def get_user_by_sub(self, client: Any, sub: str) -> None:
        """Return None for every subject id.

        django-allauth calls this only when a site signs a user out, which the portal does not offer.
        """

    def list_private_keys(self, **filters: Any) -> list[Any]:
        return [PrivateKey(pem=_signing_pem())]

    def populate_server_metadata(self, data: dict[str, Any]) -> None:
        del data["device_authorization_endpoint"], data["end_session_endpoint"]
        data.update(
            grant_types_supported=GRANT_TYPES,
            request_uri_parameter_supported=False,
            response_modes_supported=RESPONSE_MODES,
            response_types_supported=["code"],
            subject_types_supported=["pairwise"],
        )


def id_token_key() -> IdTokenKey:
    """The key that signs ID tokens, which is generated on first use."""
    if key := IdTokenKey.objects.first():
        return key
    pem = RSAKey.generate_key(2048).as_pem(private=True).decode()
    jwk = load_jwk_from_pem(pem)[0] | {"use": "sig", "alg": "RS256"}
    jwk.pop("key_ops", None)  # RFC 7517 advises against it beside `use`.
    values = {"public_jwk": jwk, "encrypted_pem": keys.encrypt(pem)}
    return IdTokenKey.objects.get_or_create(pk=1, defaults=values)[0]


def load_signing_key() -> None:
    """Generate the key for ID tokens if there is none, and parse it.

    Both are slow the first time and then cached, so call this before opening a transaction.
    """
    load_jwk_from_pem(_signing_pem())


def _signing_pem() -> str:
    return keys.decrypt(encrypted_signing_key() or id_token_key().encrypted_pem)


@require_safe
@cache_control(public=True, max_age=300)
def jwks(request: HttpRequest) -> JsonResponse:
    """Publish the public keys that verify certificates and ID tokens, as a JSON Web Key Set."""
    published = [*key_set()["keys"], id_token_key().public_jwk]
    return JsonResponse({"keys": published}, headers={"Access-Control-Allow-Origin": "*"})
