"""Running plain SQL as prepared statements, for the queries that every reputation look-up makes.

Building such a query in the ORM, and planning it in PostgreSQL, takes longer than running it. A prepared
statement is planned once for each connection.
"""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import OperationalError, connections


def execute(sql: str, arguments: Sequence[Any] = ()) -> list[Any]:
    """Run an SQL statement, and return its rows if it has any. Django's field conversions are not applied."""
    connection: Any = connections["default"]
    reads = sql.lstrip().startswith("SELECT")
    # A request's first read replaces Django's health check of the connection. That saves 7% of a look-up.
    if is_check := reads and connection.connection and not connection.health_check_done:
        connection.health_check_done = True
    try:
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                # Django's cursor puts the arguments into the text, so nothing could be prepared. This one
                # saves a quarter of a look-up.
                cursor.cursor = connection.Database.Cursor(connection.connection)
            cursor.execute(sql, arguments)
            return cursor.fetchall() if cursor.description else []
    except OperationalError:
        if not is_check or connection.in_atomic_block or connection.is_usable():
            raise
    connection.close()
    return execute(sql, arguments)


def marks(values: Collection[Any]) -> str:
    return ", ".join(["%s"] * len(values))
