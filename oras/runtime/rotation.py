"""Rotating the credentials key: encrypting all stored secrets again with a new key."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from allauth.mfa.models import Authenticator
from cryptography.fernet import InvalidToken, MultiFernet
from django.apps import apps
from django.db import transaction
from django.db.models import Model, TextField

from communities.db import keys
from communities.db.batches import batched
from communities.models.upload import UploadChunk

ROWS_AT_ONCE = 50
_AUTHENTICATOR_SECRETS = {"secret", "seed"}  # The keys of an Authenticator's JSON that hold encrypted text.


def encrypted_fields() -> Iterator[tuple[type[Model], str]]:
    yield from [(UploadChunk, "content"), (Authenticator, "data")]
    for model in apps.get_models():
        for field in model._meta.local_concrete_fields:
            if field.name.startswith("encrypted_"):
                yield model, field.name


def encrypt_again() -> tuple[int, Counter[str]]:
    """Encrypt every stored secret with the new credentials key.

    Returns how many values were rewritten, and for each field how many neither key could read.
    The cipher reads with both keys, so this can stop at any point and be run again.
    """
    cipher, done, unreadable = keys.cipher(), 0, Counter[str]()
    for model, name in encrypted_fields():
        rows = model._base_manager
        filled = (
            rows.exclude(**{name: ""}) if isinstance(model._meta.get_field(name), TextField) else rows.all()
        )
        for ids in batched(list(filled.values_list("pk", flat=True)), ROWS_AT_ONCE):
            with transaction.atomic():
                for pk, value in rows.select_for_update().filter(pk__in=ids).values_list("pk", name):
                    try:
                        if value:
                            done += rows.filter(pk=pk).update(**{name: _rotated(cipher, value)})
                    except InvalidToken:
                        unreadable[f"{model._meta.db_table}.{name}"] += 1
    return done, unreadable


def _rotated(cipher: MultiFernet, value: Any) -> Any:
    if isinstance(value, dict):
        return value | {name: _rotated(cipher, value[name]) for name in _AUTHENTICATOR_SECRETS & value.keys()}
    return cipher.rotate(value).decode() if isinstance(value, str) else cipher.rotate(bytes(value))
