"""Keyed hashes of members, and encryption of credentials. Each has its own key, apart from Django's."""

import base64
import hashlib
from collections.abc import Callable

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext as _

Hasher = Callable[[str], int]


class WrongKey(ImproperlyConfigured):
    """The database was written with other keys than the ones configured."""


def hasher(salt: str, purpose: str) -> Hasher:
    """A keyed hash from text to 63 bits. Hashes with another salt or purpose cannot be matched with it."""
    key = hashlib.blake2b(f"{purpose}\n{salt}\n{settings.ORAS_RATER_KEY}".encode()).digest()
    keyed = hashlib.blake2b(key=key, digest_size=8)

    def hash_of(text: str) -> int:
        state = keyed.copy()
        state.update(text.encode())
        return int.from_bytes(state.digest()) >> 1

    return hash_of


def encrypt(text: str) -> str:
    return cipher().encrypt(text.encode()).decode() if text else ""


def decrypt(stored: str) -> str:
    try:
        return cipher().decrypt(stored).decode() if stored else ""
    except InvalidToken:
        raise WrongKey(
            _("A stored credential cannot be decrypted. Restore keys/credentials, or enter it again.")
        ) from None


def cipher() -> MultiFernet:
    """Encrypts with the credentials key. While that is being rotated, it also decrypts with the old one.

    Name a field that holds its output `encrypted_...`, which is how `rotate_credentials_key` finds it.
    """
    keys = filter(None, [settings.ORAS_CREDENTIALS_KEY, getattr(settings, "ORAS_OLD_CREDENTIALS_KEY", "")])
    return MultiFernet(
        Fernet(base64.urlsafe_b64encode(hashlib.sha256(key.encode()).digest())) for key in keys
    )
