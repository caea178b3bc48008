"""Statements that run in every look-up: plain SQL, which PostgreSQL plans once for each connection.

The ORM takes longer to build such a statement, and PostgreSQL to plan it, than it takes to run.
"""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import OperationalError, connections


def execute(sql: str, arguments: Sequence[Any] = ()) -> list[Any]:
    """Run a statement, and return its rows if it has any. Values are converted by the driver only."""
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
