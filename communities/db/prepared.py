"""Statements that run in every look-up: plain SQL, which PostgreSQL plans once for each connection.

The ORM takes longer to build such a statement, and PostgreSQL to plan it, than it takes to run.
"""

from collections.abc import Collection, Sequence
from typing import Any

import psycopg
from django.db import connection


def execute(sql: str, arguments: Sequence[Any] = ()) -> list[Any]:
    """The rows of a SELECT, and none for another statement. Values are converted by the driver only."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Django's own cursor puts the arguments into the text, which leaves nothing to prepare.
            cursor.cursor = psycopg.Cursor(connection.connection)
        cursor.execute(sql, arguments)
        return cursor.fetchall() if sql.lstrip().startswith("SELECT") else []


def marks(values: Collection[Any]) -> str:
    return ", ".join(["%s"] * len(values))
