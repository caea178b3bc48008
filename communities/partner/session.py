"""A read-only transaction on a community's database, with one interface for SQLite, PostgreSQL and MySQL."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

TIMEOUT_SECONDS = 20

SqlRow = dict[str, Any]


@dataclass(frozen=True)
class Session:
    execute: Callable[[str, Sequence[Any]], Any]
    """The function that runs SQL with its parameters, and returns a database cursor."""
    marker: str
    """The prefix of a numbered placeholder in this database's SQL, such as "$" in "$1"."""
    portable: Callable[[Any], Any]
    """The function that converts a column's value so that it can be stored as JSON in a paging cursor.

    Passed back as an SQL parameter, the result compares as the original value did.
    """

    def rows(self, sql: str, params: Sequence[Any] = ()) -> Iterator[SqlRow]:
        cursor = self.execute(sql, [self.portable(value) for value in params])
        names = _names(cursor)
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def columns(self, query: str) -> list[str]:
        return _names(self.execute(f"SELECT * FROM {query} AS q LIMIT 0", ()))


def _names(cursor: Any) -> list[str]:
    return [column[0].lower() for column in cursor.description]
