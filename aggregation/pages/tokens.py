"""Encrypting a ratee's identifier for use in a URL, so that no e-mail address gets into logs or histories."""

import base64

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV
from django.utils.crypto import salted_hmac


def seal(identifier: str) -> str:
    return base64.urlsafe_b64encode(_cipher().encrypt(identifier.encode(), None)).decode().rstrip("=")


def unseal(token: str) -> str | None:
    try:
        return _cipher().decrypt(base64.urlsafe_b64decode(token + "=="), None).decode()
    except (InvalidTag, ValueError):
        return None


def _cipher() -> AESSIV:
    return AESSIV(salted_hmac("ratee in a URL", "", algorithm="sha256").digest())
