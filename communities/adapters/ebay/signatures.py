"""Verifying the signature on a notice that claims to come from eBay, such as one of a deleted account.

The signature is ECDSA with SHA-1. It comes with a key id, by which the public key is fetched from eBay.
"""

import base64
import json
import re
import time
from contextlib import suppress

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.cache import cache

from communities.adapters.base import Throttled
from communities.adapters.ebay import EbayAdapter
from communities.adapters.http.body import parse_json
from communities.db import keys

HOUR = 3_600
NEW_KEYS_AN_HOUR = 20
"""The most unknown key ids that are looked up at eBay in one hour.

Anyone can send a notice with a made-up key id, and each look-up costs a request.
"""


def is_signed(adapter: EbayAdapter, body: bytes, header: str) -> bool:
    """Whether `header`, the request's X-EBAY-SIGNATURE, holds eBay's valid signature of `body`.

    Raises PartnerError if eBay's public key cannot be fetched now.
    """
    try:
        fields = json.loads(base64.b64decode(header))
        key_id, signature = fields["kid"], base64.b64decode(fields["signature"])
        if not re.fullmatch(r"[A-Za-z0-9-]{1,64}", key_id):
            return False
        pem = re.sub(r"-----[A-Z ]+-----", "", _public_key(adapter, key_id))
        key = serialization.load_der_public_key(base64.b64decode(pem))
    except (ValueError, TypeError, KeyError, RecursionError):
        return False
    # eBay's own library checks the JSON written compactly, which may differ from the bytes that were sent.
    compact = json.dumps(parse_json(body), separators=(",", ":"), ensure_ascii=False).encode(errors="replace")
    for signed in body, compact:
        with suppress(InvalidSignature):
            if isinstance(key, ec.EllipticCurvePublicKey):
                key.verify(signature, signed, ec.ECDSA(hashes.SHA1()))
                return True
    return False


def _public_key(adapter: EbayAdapter, key_id: str) -> str:
    """Return eBay's public key with this id, or "" if there is none. Either answer is cached for an hour.

    Look-ups of unknown ids are limited to `NEW_KEYS_AN_HOUR`, and raise Throttled beyond that. Refreshing a
    key that was found before does not count towards the limit.
    """
    prefix = f"ebay-{keys.hasher('', 'application')(adapter.quota().counted_by):x}"
    pem, fetched = cache.get(f"{prefix}-key-{key_id}", ("", 0.0))
    if time.time() - fetched < HOUR:
        return pem
    if not pem and not any(cache.add(f"{prefix}-new-{n}", True, HOUR) for n in range(NEW_KEYS_AN_HOUR)):
        raise Throttled("Too many unknown keys.")
    if not (access := cache.get(f"{prefix}-token")):
        token = adapter.application_token()
        access = keys.encrypt(token["access_token"])
        cache.set(f"{prefix}-token", access, float(token["expires"]) - time.time())
    pem = adapter.public_key(key_id, keys.decrypt(access))
    cache.set(f"{prefix}-key-{key_id}", (pem, time.time()), 30 * 24 * HOUR if pem else HOUR)
    return pem
