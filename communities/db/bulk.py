"""Bulk writes in plain SQL. The ORM takes longer to build such statements than the database to run them."""

from collections.abc import Iterable, Sequence
from itertools import chain, groupby
from typing import Any, cast

import msgspec
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Field, Lookup, Model

from communities.db.batches import batched

SQLITE_PARAMETERS = 999


def insert(
    model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[Any]], *, binary: bool = False
) -> None:
    """Bulk-insert rows into a model's table. Values are not converted, and the model's defaults do not apply.

    `binary` uses PostgreSQL's binary COPY, for rows of numbers and blobs. In text mode, the driver needs
    memory of four times a blob's size.
    """
    quote = connection.ops.quote_name
    into = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sql = f"COPY {into} FROM STDIN (FORMAT {'binary' if binary else 'text'})"
            with connection.wrap_database_errors, cursor.copy(sql) as copy:
                if binary:
                    types = {field.column: field.db_type(connection) for field in model._meta.concrete_fields}
                    copy.set_types([types[column] for column in columns])
                for row in rows:
                    copy.write_row(row)
            return
        # Several rows to a statement, since SQLite sets up its constraints anew for each one.
        marks = f"({', '.join(['%s'] * len(columns))})"
        for size, groups in groupby(batched(rows, SQLITE_PARAMETERS // len(columns)), key=len):
            values = [list(chain.from_iterable(group)) for group in groups]
            cursor.executemany(f"INSERT INTO {into} VALUES {', '.join([marks] * size)}", values)


def replace(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Overwrite rows of a model's table: delete those with the same primary keys, then insert `rows`.

    The rows hold only numbers and blobs. Their first column is the primary key, which must also be a foreign
    key to a parent row. A row whose parent has been deleted meanwhile is left out. Use this in a transaction,
    and only for a table that no foreign key refers to.
    """
    keys, parent = [row[0] for row in rows], cast(type[Model], model._meta.pk.related_model)
    stored = set(parent._default_manager.filter(pk__in=keys).values_list("pk", flat=True))
    model._default_manager.filter(pk__in=keys).delete()
    insert(model, columns, [row for row in rows if row[0] in stored], binary=True)


@Field.register_lookup
class Among(Lookup):
    """The ORM lookup `field__among=values`, which works like `__in` for strings or integers.

    It sends all the values as one SQL parameter, so there is no limit on their number.
    """

    lookup_name = "among"
    prepare_rhs = False

    def __init__(self, lhs: Any, rhs: Iterable[str] | Iterable[int]) -> None:
        super().__init__(lhs, list(rhs))

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not self.rhs:
            raise EmptyResultSet
        column, _ = self.process_lhs(compiler, connection)
        if connection.vendor != "postgresql":
            return f"{column} IN (SELECT value FROM json_each(%s))", [msgspec.json.encode(self.rhs).decode()]
        # Not a subquery: for a community that its statistics do not know yet, that is rescanned for each row.
        return f"{column} = ANY(%s::{'text' if isinstance(self.rhs[0], str) else 'bigint'}[])", [self.rhs]
