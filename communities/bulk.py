"""Many rows at once. The ORM spends longer building such statements than the database does running them."""

from collections.abc import Iterable, Sequence
from typing import Any

import msgspec
from django.db import connection
from django.db.models import Model
from django.db.models.expressions import RawSQL


def insert(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Values go to the database as they are, and no default of the model applies."""
    into = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def replace(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """For rows that nothing refers to, whose first column is their primary key. Use it in a transaction."""
    model._default_manager.filter(pk__in=[row[0] for row in rows]).delete()
    insert(model, columns, rows)


def among(values: Iterable[str] | Iterable[int]) -> Any:
    """For an `__in` filter: any number of values as one parameter."""
    listed = list(values)
    if not listed:
        return listed
    if connection.vendor != "postgresql":
        return RawSQL("SELECT value FROM json_each(%s)", [msgspec.json.encode(listed).decode()])
    return RawSQL(f"SELECT unnest(%s::{'text' if isinstance(listed[0], str) else 'bigint'}[])", [listed])
