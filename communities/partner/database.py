"""Read-only access to a community's SQLite, PostgreSQL, MySQL or MariaDB database."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg

from communities.partner.mysql import mysql_session
from communities.partner.session import TIMEOUT_SECONDS, Session
from communities.partner.source import SourceError


class Database:
    """Read-only access to a community's database.

    Each session opens a new connection, so a restart of the database does no lasting harm.
    """

    def __init__(self, url: str, folder: Path) -> None:
        if not url.startswith(("sqlite:///", "postgresql://", "postgres://", "mysql://")):
            raise SourceError("database must start with sqlite:///, postgresql:// or mysql://.")
        self._url = url
        self._folder = folder

    def text(self, column: str) -> str:
        """Return SQL that casts `column` to text, so that values of any type can be compared exactly."""
        return f"CAST({column} AS {'CHAR' if self._url.startswith('mysql') else 'TEXT'})"

    @contextmanager
    def session(self) -> Iterator[Session]:
        kinds = {"sqlite": self._sqlite, "mysql": lambda: mysql_session(self._url)}
        try:
            with kinds.get(self._url.partition(":")[0], self._postgresql)() as session:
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
            yield Session(connection.execute, "?", lambda value: value)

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
            yield Session(connection.execute, "$", str)
