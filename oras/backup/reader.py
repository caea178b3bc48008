"""Restoring a backup: build the schema that it was made with, fill that, and then migrate."""

import gzip
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import BinaryField, DateField, DecimalField, DurationField, Model, TimeField, UUIDField

from communities.db import bulk
from communities.models import Lease
from oras.backup.schema import (
    FORMAT,
    Migration,
    applied_migrations,
    models_after,
    set_last_id,
    unknown_migrations,
)
from oras.runtime.datadir import KEYS, key_from_variable, key_variable, replace_secrets

_NOBODYS_DATA = {
    "django_content_type",
    "auth_permission",
    "django_session",
    "oras_idtokenkey",
    "oras_keycheck",
}
_WRITTEN_AS_TEXT = BinaryField, DateField, DecimalField, DurationField, TimeField, UUIDField


class CannotRestore(CommandError):
    pass


def load(file: IO[bytes]) -> str:
    """Restore a backup, and return when it was made. After a failure the portal is still empty."""
    lines = _lines(file)
    header = next(lines, None)
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise CannotRestore("This is not a backup that this release can read.")
    migrations = [(app, name) for app, name in header["migrations"]]
    if unknown := unknown_migrations(migrations):
        raise CannotRestore(f"The backup is from a later release: it has {unknown}. Upgrade first.")
    keys = {name: header["keys"][name] for name in KEYS if name in header["keys"]}
    for name, key in keys.items():
        if key_from_variable(name) not in ("", key):
            raise CannotRestore(f"{key_variable(name)} is not the backup's key. Unset it, or correct it.")

    _build_schema(migrations)
    with transaction.atomic():
        _fill(models_after(migrations), lines)
        connection.check_constraints()
        replace_secrets(keys)  # Before the commit, so that the rows never exist without their keys.
    for name, key in keys.items():
        setattr(settings, KEYS[name], key)  # A migration may need them.
    ContentType.objects.clear_cache()
    call_command("migrate", verbosity=0)
    Lease.objects.all().delete()
    if connection.vendor == "postgresql":  # Without statistics, queries are planned for empty tables.
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    return header["made"]


def _lines(file: IO[bytes]) -> Iterator[Any]:
    try:
        yield from map(json.loads, gzip.GzipFile(fileobj=file, mode="rb"))
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError) as error:
        raise CannotRestore(f"This is not a backup, or it is damaged: {error}.") from None


def _build_schema(migrations: list[Migration]) -> None:
    applied = applied_migrations()
    if unknown := unknown_migrations(applied):
        raise CannotRestore(f"This database belongs to something else: it has {unknown}. Use an empty one.")
    present = models_after(applied) if applied else {}
    for table, model in present.items():
        if table not in _NOBODYS_DATA and model._base_manager.exists():
            raise CannotRestore(
                f"This portal has data ({table}). Restore into a new data directory or an empty database."
            )
    if not set(applied) <= set(migrations):  # Not every migration can be run backwards.
        with connection.schema_editor() as editor:
            for table in [*present, "oras_cache", "django_migrations"]:
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    wanted = set(migrations)
    # Run an explicit plan. Given as a target, a migration that is already applied means migrating backwards.
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate([], [(each, False) for each, _ in whole if (each.app_label, each.name) in wanted])


def _fill(models: Mapping[str, type[Model]], lines: Iterator[Any]) -> None:
    """Insert the rows. Foreign keys are checked at the end, so the order of the tables does not matter."""
    with connection.cursor() as cursor:
        for table in models:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
    waiting = dict(models)
    for line in lines:
        model = waiting.pop(line["table"], None)
        fields = {field.column: field for field in model._meta.local_concrete_fields} if model else {}
        if not model or set(line["columns"]) != fields.keys():
            raise CannotRestore(f"The backup's table {line['table']} is not as its migrations describe it.")
        columns = [fields[column] for column in line["columns"]]
        while isinstance(part := next(lines, None), list):
            bulk.insert(model, line["columns"], _prepared(columns, part))
        if part is None:
            raise CannotRestore("The backup is cut short.")
        if part["last_id"]:
            set_last_id(model, part["last_id"])
    if waiting:
        raise CannotRestore("The backup is cut short.")


def _prepared(fields: Sequence[Any], rows: list[list[Any]]) -> list[list[Any]]:
    for place, field in enumerate(fields):
        field = field.target_field if field.is_relation else field
        if isinstance(field, _WRITTEN_AS_TEXT):
            for row in rows:
                value = field.to_python(row[place])
                row[place] = (
                    value if isinstance(field, BinaryField) else field.get_db_prep_save(value, connection)
                )
    return rows
