"""Writing a backup, from one snapshot of a database that stays in use."""

import base64
import gzip
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection, transaction
from django.db.models import BinaryField, JSONField, Model, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from communities.db.batches import batched
from communities.db.keys import WrongKey, hasher
from oras.backup.schema import FORMAT, applied_migrations, last_id, models_after, unknown_migrations
from oras.runtime.datadir import KEYS
from oras.runtime.key_checks import check_recorded_keys

ROWS_A_LINE = 1_000
BLOBS_A_LINE = 8


def dump(file: IO[bytes]) -> int:
    """Write a backup, and return the number of rows."""
    rows = 0
    with gzip.GzipFile("", "wb", 2, file) as packed, _snapshot():
        for line in _lines():
            # This encoder writes the shortest text that gives the very same float, and infinities too.
            packed.write(json.dumps(line, separators=(",", ":"), default=_as_text).encode() + b"\n")
            rows += len(line) if isinstance(line, list) else 0
    return rows


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def _lines() -> Iterator[Any]:
    migrations = applied_migrations()
    if not migrations:
        raise ImproperlyConfigured(
            "This database holds no portal. Check ORAS_DATA_DIR and ORAS_DATABASE_URL."
        )
    if unknown := unknown_migrations(migrations):
        raise ImproperlyConfigured(f"The database has {unknown}. Back it up with the release that made it.")
    models = models_after(migrations)
    _check_rater_key(models["communities_community"])
    if "oras_keycheck" in models:  # A database of an earlier release lacks the table.
        check_recorded_keys()
    keys = {name: key for name, setting in KEYS.items() if (key := getattr(settings, setting))}
    yield {"format": FORMAT, "made": timezone.now(), "migrations": migrations, "keys": keys}
    for table, model in sorted(models.items()):
        fields = model._meta.local_concrete_fields
        yield {"table": table, "columns": [field.column for field in fields]}
        # JSON columns are read as text, so that JSON's null and SQL's NULL stay distinct.
        columns = [Cast(f.name, TextField()) if isinstance(f, JSONField) else f.attname for f in fields]
        size = BLOBS_A_LINE if any(isinstance(field, BinaryField) for field in fields) else ROWS_A_LINE
        yield from batched(model._base_manager.order_by("pk").values_list(*columns).iterator(size), size)
        yield {"last_id": last_id(model)}


def _check_rater_key(communities: type[Model]) -> None:
    """Raise WrongKey unless this process has the key that the database's rater ids were hashed with.

    A command that is run without the portal's environment variables generates new keys, and a backup with
    those would be useless.
    """
    for salt, check in communities._base_manager.values_list("salt", "key_check")[:1]:
        if hasher(salt, "check")("") != check:
            raise WrongKey(
                "The rater key is not this database's. Run `backup` with the portal's own ORAS_DATA_DIR "
                "and key variables."
            )


def _as_text(value: object) -> str:
    """Convert a value that JSON cannot hold, such as a date, to text that `Field.to_python` reads."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)
