"""One consistent view of a community's database, whichever kind it is."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

TIMEOUT_SECONDS = 20

SqlRow = dict[str, Any]


@dataclass(frozen=True)
class Session:
    execute: Callable[[str, Sequence[Any]], Any]
    """Runs SQL with its parameters, and gives the cursor."""
    marker: str
    """What starts a numbered placeholder."""
    portable: Callable[[Any], Any]
    """A column's value in a form that survives JSON and compares the same when bound again."""

    def rows(self, sql: str, params: Sequence[Any] = ()) -> Iterator[SqlRow]:
        cursor = self.execute(sql, [self.portable(value) for value in params])
        names = _names(cursor)
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def columns(self, query: str) -> list[str]:
        return _names(self.execute(f"SELECT * FROM {query} AS q LIMIT 0", ()))


def _names(cursor: Any) -> list[str]:
    return [column[0].lower() for column in cursor.description]
