"""Read-only access to MySQL and MariaDB."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import pymysql
from pymysql.constants import FIELD_TYPE
from pymysql.converters import conversions

from communities.partner.session import TIMEOUT_SECONDS, Session
from communities.partner.source import SourceError

_MARKER = "\0"
"""The prefix of a placeholder. The driver's own placeholders would clash with a % in the community's SQL."""
_CONVERSIONS: Any = conversions | {FIELD_TYPE.BIT: int.from_bytes}
# A zero date must be allowed in a cursor. Only MariaDB reads the first comment, and only MySQL the second.
_SETTINGS = f"""
    SET sql_mode = REPLACE(REPLACE(@@sql_mode, 'NO_ZERO_IN_DATE', ''), 'NO_ZERO_DATE', '')
    /*M! , max_statement_time = {TIMEOUT_SECONDS} */ /*!50708 , max_execution_time = {TIMEOUT_SECONDS}000 */
"""


@contextmanager
def mysql_session(url: str) -> Iterator[Session]:
    def execute(sql: str, params: Sequence[Any] = ()) -> Any:
        cursor = connection.cursor()
        cursor.execute(
            re.sub(_MARKER + r"(\d+)", lambda n: cursor.mogrify("%s", [params[int(n[1]) - 1]]), sql)
        )
        return cursor

    try:
        with pymysql.connect(
            **_arguments(url),
            charset="utf8mb4",
            collation="utf8mb4_bin",  # The default ignores letter case, and would mix up two members.
            conv=_CONVERSIONS,
            connect_timeout=5,
            read_timeout=TIMEOUT_SECONDS + 5,
        ) as connection:
            execute(_SETTINGS)
            execute("START TRANSACTION READ ONLY, WITH CONSISTENT SNAPSHOT")
            yield Session(execute, _MARKER, lambda value: value if isinstance(value, int) else str(value))
    except pymysql.Error as error:
        raise SourceError(f"The database said: {str(error.args[-1]).partition(chr(10))[0]}") from None


def _arguments(url: str) -> dict[str, Any]:
    try:
        parts = urlsplit(url)
        port = parts.port or 3306
    except ValueError:  # Its message may quote the password.
        raise SourceError("database is not a valid URL. Percent-encode special characters.") from None
    options: dict[str, Any] = dict(parse_qsl(parts.query))
    if options.keys() - {"unix_socket", "ssl_ca"}:
        raise SourceError("A mysql:// URL takes only the options unix_socket and ssl_ca.")
    if "ssl_ca" in options:
        options |= {"ssl_verify_cert": True, "ssl_verify_identity": True}
    password = unquote(parts.password or "") or os.environ.get("MYSQL_PWD", "")
    named = {"user": unquote(parts.username or ""), "database": unquote(parts.path[1:])}
    return {"host": parts.hostname, "port": port, "password": password.encode(), **named, **options}
