"""The tables as they were after a given set of migrations, which may differ from today's models."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

FORMAT = "oras-backup 1"

Migration = tuple[str, str]


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(migrations: Iterable[Migration]) -> str:
    """The names of the migrations that this release lacks, separated by commas."""
    loader = MigrationLoader(None)
    known = {*loader.graph.nodes, *(old for new in loader.replacements.values() for old in new.replaces)}
    return ", ".join(f"{app}.{name}" for app, name in migrations if (app, name) not in known)


def models_after(migrations: Iterable[Migration]) -> dict[str, type[Model]]:
    """Map each table's name to its model class as it was after these migrations.

    Such historical models have no custom methods and no signal receivers.
    """
    graph = MigrationLoader(None).graph
    state = graph.make_state([each for each in migrations if each in graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}


def last_id(model: type[Model]) -> int | None:
    """The last id that the table gave out, perhaps to a row that is now deleted.

    Cached columns of ratings refer to rows by id, so a restored table must not give an id out again.
    """
    if not (field := model._meta.auto_field):
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            sql = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(sql, [connection.ops.quote_name(table), field.column])
        return cursor.fetchone()[0] or None


def set_last_id(model: type[Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        else:
            sql = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(sql, [connection.ops.quote_name(table), model._meta.pk.column, last])
