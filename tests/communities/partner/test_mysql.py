import json
import re
from functools import partial

import pytest

from communities.partner import SourceError, SqlSource
from communities.partner.check import check_endpoint
from communities.partner.mysql import mysql_session
from tests.communities.adapters.standins.server import drain
from tests.communities.partner.mariadb import mariadb
from tests.communities.partner.serving import TOKEN, serving
from tests.system.installation import ROOT

ZERO, NOON = "0000-00-00 00:00:00", "2025-01-01 12:00:00"
SHARETRIBE = f"""
    CREATE TABLE emails (id int, person_id varchar(255), address varchar(255), confirmed_at datetime);
    CREATE TABLE transactions (id int, community_id int, deleted boolean, listing_author_id varchar(255),
        unit_price_cents int, listing_quantity int, unit_price_currency varchar(8), updated_at datetime);
    CREATE TABLE testimonials (id int, grade float, text text, author_id varchar(255),
        receiver_id varchar(255), transaction_id int, blocked boolean);
    INSERT INTO oras_consents VALUES ('ann', 1, true), ('bo', 1, true), ('cy', 1, false);
    INSERT INTO emails VALUES (1, 'ann', 'ann@example.com', '{NOON}'), (2, 'bo', 'bo@example.com', NULL);
    INSERT INTO transactions VALUES (1, 1, 0, 'ann', 1250, 2, 'EUR', '{NOON}'),
        (2, 2, 0, 'ann', 1, 1, 'EUR', '{NOON}'), (3, 1, 1, 'ann', NULL, 1, NULL, '{NOON}');
    INSERT INTO testimonials VALUES (1, 0.5, 'Fine', 'bo', 'ann', 1, NULL), (2, 0.25, '', 'ann', 'bo', 1, 0),
        (3, 1, '', 'bo', 'ann', 1, 1), (4, 1, '', 'bo', 'ann', 2, 0), (5, 1, '', 'bo', 'ann', 3, 0),
        (6, 1, '', 'bo', 'cy', 1, 0), (7, 1, '', 'bo', 'di', 1, 0);
    ALTER TABLE testimonials ADD created_at datetime DEFAULT '{NOON}',
        ADD updated_at datetime DEFAULT '{NOON}'
"""


@pytest.fixture
def shop(tmp_path):
    with mariadb() as (cursor, url):

        def shop(*statements, consent="shares"):
            for statement in statements:
                cursor.execute(statement)
            settings = {
                "database": url,
                "members": f"SELECT id, {consent} AS consent FROM users WHERE id NOT LIKE '%s%'",
                "feedback": "SELECT *, DATE_FORMAT(time, '%Y') AS dimension_year FROM reviews",
            }
            (path := tmp_path / "partner.toml").write_text(
                "".join(f"{k} = {json.dumps(v)}\n" for k, v in settings.items())
            )
            return SqlSource(path)

        cursor.execute("CREATE TABLE users (id varchar(9), shares boolean, bit bit(1))")
        cursor.execute(r"INSERT INTO users VALUES ('ann', 1, 1), ('o''\\%', 1, 1)")
        cursor.execute(
            "CREATE TABLE reviews (id bigint, ratee varchar(9), value decimal(3, 1), time datetime, "
            "changed datetime NOT NULL, amount decimal(9, 2), comment text, retracted bit(1))"
        )
        shop.cursor, shop.url = cursor, url
        yield shop


def rate(id_, ratee="ann", time=NOON, changed=NOON, retracted=0):
    values = f"{id_}, '{ratee}', 4.5, '{time}', '{changed}', 19.99, '100% 💬', {retracted}"
    return f"INSERT INTO reviews VALUES ({values})"


def ids(source, **more):
    return [int(item["id"]) for item in drain(partial(source.feedback, limit=1, **more), "")[0]]


def test_decimals_four_byte_characters_bits_and_a_percent_sign_in_the_query(shop):
    kept, retracted = shop(rate(1), rate(2, retracted=1)).feedback("", 10).items
    assert (kept["value"], kept["amount"], kept["comment"]) == ("4.5", 19.99, "100% 💬")
    assert (kept["dimensions"], retracted) == ({"year": "2025"}, {"id": "2", "retracted": True})


def test_zero_stamps_and_large_ids_page_whole_and_a_zero_time_costs_one_rating(shop, capsys):
    big = 2**60
    source = shop(*(rate(big + n, changed=ZERO) for n in range(3)), rate(4, time=ZERO), rate(5))
    assert ids(source) == [big, big + 1, big + 2, 5]
    assert "Feedback 4: time" in capsys.readouterr().err


def test_members_whose_ids_differ_in_letter_case_or_hold_quotes_stay_apart(shop):
    source = shop(rate(1), rate(2, "ANN"), rate(3, r"o''\\%"))
    assert (ids(source), ids(source, member="ann"), ids(source, member="ANN")) == ([1, 3], [1], [])
    assert (ids(source, member="o'\\%"), ids(source, member="' OR 1 -- ")) == ([3], [])


def test_a_bit_is_not_taken_for_a_refusal(shop):
    with pytest.raises(SourceError, match="consent is a BIT"):
        shop(consent="bit")
    assert [member["consent"] for member in shop(consent="bit + 0").members("", 9).items] == [True, True]


def test_a_dropped_connection_is_an_error_and_the_next_request_works(shop):
    source = shop(rate(1))
    with pytest.raises(SourceError, match="The database said"), mysql_session(shop.url) as session:
        [row] = session.rows("SELECT CONNECTION_ID() AS id")
        shop.cursor.execute(f"KILL CONNECTION {row['id']}")
        session.rows("SELECT 1")
    assert ids(source) == [1]


@pytest.mark.parametrize(
    "url", ["mysql://u:hunter2/x@localhost/db", "mysql://u:hunter2@localhost/db?local_infile=1"]
)
def test_a_bad_url_is_refused_without_its_password(url):
    with pytest.raises(SourceError, match="URL") as refusal, mysql_session(url):
        pass
    assert "hunter2" not in str(refusal.value)


def test_the_documented_sharetribe_configuration_serves_a_marketplace(tmp_path):
    [consents] = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/reference/partners.md").read_text(), re.S)
    with mariadb() as (cursor, url):
        for statement in (consents + SHARETRIBE).split(";"):
            cursor.execute(statement)
        config = re.sub(r"mysql://[^\"]+", url, (ROOT / "docs/reference/sharetribe.toml").read_text())
        (path := tmp_path / "partner.toml").write_text(config)
        source = SqlSource(path)
        members = {each["id"]: (each["consent"], each.get("email")) for each in source.members("", 9).items}
        assert members == {"ann": (True, "ann@example.com"), "bo": (True, None), "cy": (False, None)}
        fields = "id", "value", "role", "amount", "retracted"
        assert [tuple(map(item.get, fields)) for item in source.feedback("", 9).items] == [
            ("1", "up", "seller", 25, None),
            ("2", "down", "buyer", 25, None),
            ("3", None, None, None, True),
            ("5", None, None, None, True),
        ]
        with serving(source) as adapter:
            assert {each.status for each in check_endpoint(adapter.connection.url, TOKEN)} == {"ok"}
