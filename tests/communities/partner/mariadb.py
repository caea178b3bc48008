"""A database of its own on the MariaDB server that ORAS_TEST_MYSQL_URL names."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import pymysql
import pytest

URL = os.environ.get("ORAS_TEST_MYSQL_URL", "")


@contextmanager
def mariadb():
    """Yields a cursor that commits each statement, and the database's URL."""
    if not URL:
        pytest.skip("set ORAS_TEST_MYSQL_URL to a MariaDB server to run this test")
    url, name = urlsplit(URL), f"oras_test_{secrets.token_hex(4)}"
    server = {
        "host": url.hostname,
        "port": url.port or 3306,
        "user": url.username,
        "password": url.password or "",
    }
    with pymysql.connect(**server, autocommit=True, sql_mode="") as connection, connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} CHARACTER SET utf8mb4")
        try:
            cursor.execute(f"USE {name}")
            yield cursor, url._replace(path=name).geturl()
        finally:
            cursor.execute(f"DROP DATABASE {name}")
