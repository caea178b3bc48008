"""Read-only access to a community's SQLite or PostgreSQL database."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from communities.partner.source import SourceError

TIMEOUT_SECONDS = 20

Row = dict[str, Any]


@dataclass(frozen=True)
class Session:
    """One consistent view of the database."""

    cursor: Callable[[], Any]
    marker: str
    """What starts a numbered placeholder."""
    portable: Callable[[Any], Any]
    """A column's value in a form that survives JSON and compares the same when bound again."""

    def rows(self, sql: str, params: Sequence[Any] = ()) -> Iterator[Row]:
        cursor = self.cursor().execute(sql, [self.portable(value) for value in params])
        names = _names(cursor)
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def columns(self, query: str) -> list[str]:
        return _names(self.cursor().execute(f"SELECT * FROM {query} AS q LIMIT 0"))


class Database:
    """Connects anew for each request, so a database that restarts needs no care."""

    def __init__(self, url: str, folder: Path) -> None:
        if not url.startswith(("sqlite:///", "postgresql://", "postgres://")):
            raise SourceError("database must start with sqlite:/// or postgresql://.")
        self._url = url
        self._folder = folder

    @contextmanager
    def session(self) -> Iterator[Session]:
        try:
            with self._sqlite() if self._url.startswith("sqlite") else self._postgresql() as session:
                yield session
        except psycopg.DataError as error:  # Its message would quote the data.
            raise SourceError(f"The database refused a value: {type(error).__name__}.") from None
        except (sqlite3.Error, psycopg.Error) as error:
            cause = str(error).partition("\n")[0]
            raise SourceError(f"The database said: {cause}") from None

    @contextmanager
    def _sqlite(self) -> Iterator[Session]:
        path = (self._folder / self._url.removeprefix("sqlite:///")).resolve()
        if not path.is_file():
            raise SourceError(f"The database {path} does not exist.")
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
            connection.text_factory = lambda raw: raw.decode(errors="replace")
            connection.execute("BEGIN")
            yield Session(connection.cursor, "?", lambda value: value)

    @contextmanager
    def _postgresql(self) -> Iterator[Session]:
        try:
            psycopg.conninfo.conninfo_to_dict(self._url)
        except psycopg.Error:  # Its message would quote the password.
            raise SourceError("database is not a valid URL. Percent-encode special characters.") from None
        # A raw cursor leaves alone a % in the community's own SQL.
        connection = psycopg.connect(self._url, connect_timeout=5, cursor_factory=psycopg.RawCursor)
        with closing(connection):
            connection.read_only = True
            connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            connection.execute(f"SET LOCAL statement_timeout = '{TIMEOUT_SECONDS}s'")
            # Text is bound without a type, so PostgreSQL reads it as that of the column beside it.
            yield Session(connection.cursor, "$", str)


def _names(cursor: Any) -> list[str]:
    return [column[0].lower() for column in cursor.description]
