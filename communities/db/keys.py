"""Keyed hashing of member ids, and encryption of stored credentials.

Each of the two has its own secret key, separate from Django's SECRET_KEY.
"""

import base64
import hashlib
from collections.abc import Callable

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext as _

Hasher = Callable[[str], int]


class WrongKey(ImproperlyConfigured):
    """Raised when the configured hashing or encryption key is not the one that the data was stored with."""


def hasher(salt: str, purpose: str) -> Hasher:
    """Return a function that hashes text to a 63-bit integer, keyed with the portal's secret.

    The same text gets an unrelated hash under another `salt` or `purpose`.
    """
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
    """Return the cipher for stored secrets, which uses the portal's credentials key.

    While that key is being rotated, the cipher also decrypts with the old one. Give any field that stores its
    output a name that starts with `encrypted_`, which is how `rotate_credentials_key` finds it.
    """
    keys = filter(None, [settings.ORAS_CREDENTIALS_KEY, getattr(settings, "ORAS_OLD_CREDENTIALS_KEY", "")])
    return MultiFernet(
        Fernet(base64.urlsafe_b64encode(hashlib.sha256(key.encode()).digest())) for key in keys
    )
