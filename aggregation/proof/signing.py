"""Signing tokens such as certificates with Ed25519, and verifying them against current and earlier keys."""

import json
import warnings
from typing import Any

from django.db import transaction
from joserfc import jws
from joserfc.errors import JoseError, SecurityWarning
from joserfc.jwk import KeySet, OKPKey

from aggregation.models import SigningKey
from communities import signals
from communities.db import keys

# RFC 9864 prefers the name "Ed25519", which few verifiers know yet. The key itself names the curve.
ALGORITHM = "EdDSA"
warnings.filterwarnings("ignore", "EdDSA is deprecated", SecurityWarning)


class _Registry(jws.JWSRegistry):
    max_payload_length = 2 * 2**20  # A result names every outcome of every community.


_REGISTRY = _Registry(algorithms=[ALGORITHM])


@transaction.atomic
def rotate(*, distrust: bool = False) -> SigningKey:
    """Start signing with a new key. `distrust` deletes the older keys, which voids all that they signed."""
    if distrust:
        SigningKey.objects.all().delete()
    SigningKey.objects.update(encrypted_private_jwk="")
    action = "Rotated the signing key" + (", and distrusted the older ones" if distrust else "")
    signals.audited.send(SigningKey, actor=None, action=action)
    return _new_key()


def key_set() -> dict[str, list[Any]]:
    return {"keys": list(SigningKey.objects.order_by("-pk").values_list("public_jwk", flat=True))}


def sign(claims: dict[str, Any], kind: str) -> str:
    stored = SigningKey.objects.exclude(encrypted_private_jwk="").order_by("pk").last() or _new_key()
    key = OKPKey.import_key(json.loads(keys.decrypt(stored.encrypted_private_jwk)))
    header = {"alg": ALGORITHM, "kid": key.kid, "typ": kind}
    return jws.serialize_compact(header, json.dumps(claims, separators=(",", ":")), key, registry=_REGISTRY)


def verified_claims(token: str, kind: str) -> dict[str, Any] | None:
    """The token's claims, or None unless this portal signed it with the type `kind`."""
    try:
        known = KeySet([OKPKey.import_key(jwk) for jwk in key_set()["keys"]])
        signed = jws.deserialize_compact(token, known, registry=_REGISTRY)
    except (JoseError, ValueError, TypeError, RecursionError):
        return None
    return json.loads(signed.payload) if signed.protected.get("typ") == kind else None


def _new_key() -> SigningKey:
    key = OKPKey.generate_key("Ed25519", {"use": "sig", "alg": ALGORITHM}, auto_kid=True)
    private = keys.encrypt(json.dumps(key.as_dict(private=True)))
    return SigningKey.objects.create(public_jwk=key.as_dict(private=False), encrypted_private_jwk=private)
