import json
import os
import secrets
import sqlite3
from contextlib import closing
from functools import partial
from types import SimpleNamespace

import psycopg
import pytest

from communities.adapters.base import Identity, PartnerError
from communities.partner import SourceError, SqlSource
from communities.partner.check import check_endpoint
from tests.communities.adapters.standins.server import drain
from tests.communities.partner.mariadb import mariadb
from tests.communities.partner.serving import TOKEN, serving

POSTGRESQL = os.environ.get("ORAS_TEST_DATABASE_URL", "")
MEMBERS = "SELECT id, email, shares AS consent FROM users WHERE email LIKE '%@%';"
UNSTAMPED = "SELECT id, seller AS ratee, stars AS value, created AS time FROM reviews -- all"
FEEDBACK = UNSTAMPED.replace(" FROM", ", updated AS changed FROM")
NOON = "2025-01-01 12:00:00"


class Shop:
    def __init__(self, connection, url, folder):
        self.run, self.url, self.config = connection.execute, url, folder / "partner.toml"
        self.run("CREATE TABLE users (id integer PRIMARY KEY, email text, shares boolean)")
        self.run(
            "CREATE TABLE reviews (id int, seller int, stars numeric, created timestamp, updated timestamp)"
        )
        self.run(
            "INSERT INTO users VALUES (1, 'a@example.com', true), (2, 'b@example.com', true), "
            "(3, 'c@example.com', false)"
        )
        for id_, seller in zip(range(10, 17), [1, 2, 3, 1, 1, 2, 1], strict=True):
            self.rate(id_, seller)

    def rate(self, id_, seller, updated=NOON):
        self.run(f"INSERT INTO reviews VALUES ({id_}, {seller}, 4, '{NOON}', '{updated}')")

    def source(self, **changes):
        settings = {"database": self.url, "members": MEMBERS, "feedback": FEEDBACK} | changes
        self.config.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items()))
        return SqlSource(self.config)


@pytest.fixture(params=["sqlite", "postgresql", "mariadb"])
def shop(request, tmp_path):
    if request.param == "mariadb":
        with mariadb() as (cursor, url):
            cursor.execute("CREATE FUNCTION random() RETURNS double RETURN RAND()")
            yield Shop(SimpleNamespace(execute=lambda sql: (cursor.execute(sql), cursor)[1]), url, tmp_path)
        return
    if request.param == "sqlite":
        with closing(sqlite3.connect(tmp_path / "shop.db", isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = off")
            yield Shop(connection, "sqlite:///shop.db", tmp_path)
        return
    if not POSTGRESQL.startswith("postgres"):
        pytest.skip("set ORAS_TEST_DATABASE_URL to a PostgreSQL database to run this test")
    schema = f"test_partner_{secrets.token_hex(4)}"
    url = f"{POSTGRESQL}{'&' if '?' in POSTGRESQL else '?'}options=-csearch_path%3D{schema}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
        try:
            yield Shop(connection, url, tmp_path)
        finally:
            connection.execute(f"DROP SCHEMA {schema} CASCADE")


def ids(source, cursor="", limit=2):
    items, cursor = drain(partial(source.feedback, limit=limit), cursor)
    return [int(item["id"]) for item in items], cursor


@pytest.mark.parametrize("feedback", [FEEDBACK, UNSTAMPED], ids=["stamped", "unstamped"])
def test_a_naive_pair_of_queries_passes_the_check(shop, feedback):
    with serving(shop.source(feedback=feedback)) as portal:
        assert [finding.status for finding in check_endpoint(portal.url, TOKEN)] == ["ok"] * 6


@pytest.mark.parametrize("limit", [1, 4, 6])
def test_rows_sharing_a_stamp_are_listed_once_and_only_with_consent(shop, limit):
    shop.rate(1, 1, "2025-01-02 00:00:00")
    listed, cursor = ids(shop.source(), limit=limit)
    assert listed == [10, 11, 13, 14, 15, 16, 1]
    shop.run("UPDATE reviews SET updated = '2025-01-03 00:00:00' WHERE id = 11")
    assert ids(shop.source(), cursor, limit)[0] == [11]


@pytest.mark.parametrize("first_page", [2, 100], ids=["during a pull", "between pulls"])
def test_a_row_written_behind_the_cursor_under_the_same_stamp_is_not_lost(shop, first_page):
    source = shop.source()
    cursor = source.feedback("", first_page).cursor
    shop.rate(5, 1)
    shop.rate(6, 1, "2025-01-02 00:00:00")
    listed, cursor = ids(source, cursor)
    assert {5, 6} <= set(listed)
    assert ids(source, cursor)[0] == []


def test_a_pull_ends_even_if_a_column_differs_on_every_read(shop):
    source = shop.source(feedback=FEEDBACK.replace(" FROM", ", random() AS noise FROM"))
    assert set(ids(source)[0]) == {10, 11, 13, 14, 15, 16}


def test_without_a_stamp_a_withdrawal_restarts_the_members_feed(shop):
    source = shop.source()
    cursor = source.members("", 10).cursor
    assert source.members(cursor, 10).items == []
    shop.run("UPDATE users SET shares = NULL WHERE id = 1")
    page = source.members(cursor, 10)
    assert (page.items[0], page.restarted) == ({"id": "1", "consent": False}, True)
    assert ids(source)[0] == [11, 15]


@pytest.mark.parametrize(
    ("member", "expected"), [("2", ["11", "15"]), ("3", []), ("02", []), ("2' OR '1'='1", []), ("%", [])]
)
def test_the_member_filter_is_exact_and_needs_consent(shop, member, expected):
    with serving(shop.source()) as portal:
        assert [item["id"] for item in portal.history(Identity(member), "").items] == expected


def test_a_cursor_of_another_feed_restarts_this_one(shop):
    source = shop.source()
    for cursor in ("junk", source.members("", 10).cursor, source.feedback("", 10, "2").cursor):
        page = source.feedback(cursor, 10)
        assert (len(page.items), page.restarted) == (6, True)


def test_columns_become_a_record_and_no_other_column_is_sent(shop, capsys):
    extra = ", 3 AS dimension_delivery, id = 11 AS retracted, 'secret' AS notes FROM"
    shop.run("UPDATE reviews SET stars = NULL WHERE id = 13")
    source = shop.source(feedback=FEEDBACK.replace(" FROM", extra), timezone="Europe/Berlin")
    eleven_utc = 1_735_689_600 + 11 * 3600
    assert source.feedback("", 3).items == [
        {"id": "10", "ratee": "1", "value": "4", "time": eleven_utc, "dimensions": {"delivery": "3"}},
        {"id": "11", "retracted": True},
    ]
    assert "Feedback 13: value: is missing" in capsys.readouterr().err


def test_a_bad_address_does_not_hide_its_member(shop):
    shop.run("UPDATE users SET email = 'a@@' WHERE id = 1")
    assert shop.source().members("", 1).items == [{"id": "1", "consent": True}]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"members": "SELECT id FROM users"}, "members query .* no column named consent"),
        ({"feedback": "SELECT * FROM absent"}, "feedback query .*absent"),
        ({"feedback": FEEDBACK.replace("updated", "NULL")}, "COALESCE"),
        ({"feedback": FEEDBACK.replace("SELECT id", "SELECT seller AS id")}, "share an id"),
        ({"feedback": "DELETE FROM reviews RETURNING *"}, "feedback query"),
        ({"database": "oracle://localhost/shop"}, "must start with"),
        ({"database": "sqlite:///absent.db"}, "does not exist"),
        ({"timezone": "Mars/Base"}, "timezone"),
        ({"member": ""}, "unknown field `member`"),
    ],
)
def test_a_bad_configuration_is_refused_at_the_start(shop, change, cause):
    with pytest.raises(SourceError, match=cause):
        shop.source(**change)
    assert shop.run("SELECT count(*) FROM reviews").fetchone() == (7,)


def test_the_connection_cannot_write(shop):
    with pytest.raises(SourceError, match=r"(?i)read.?only"), shop.source()._database.session() as session:
        session.rows("DELETE FROM reviews RETURNING id")


def test_a_failing_database_is_a_503_that_tells_the_portal_nothing(shop):
    with serving(shop.source()) as portal:
        shop.run("DROP TABLE reviews")
        with pytest.raises(PartnerError, match="503") as caught:
            portal.feedback("")
    assert "reviews" not in str(caught.value)
