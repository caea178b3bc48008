"""Every kept portal must migrate, and every kept backup must restore, with the same scores."""

import gzip
import json
import shutil
import sqlite3
import stat
from collections import defaultdict
from contextlib import closing

import pytest

from tests.system.installation import Installation, needs_services, uses_no_service
from tests.upgrade import contents
from tests.upgrade.make_fixture import KEYS, OURS, RELEASES

RENAMED = {"aggregation_lookup": "aggregation_lookuplog", "aggregation_profile": "aggregation_savedquery"}
SQLITE_COLUMNS = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c ORDER BY c.cid"
POSTGRESQL_COLUMNS = """
    SELECT table_name, column_name FROM information_schema.columns
    WHERE table_schema = 'public' ORDER BY ordinal_position
"""

pytestmark = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)


@pytest.fixture
def old(tmp_path, release):
    """The data directory as that release left it."""
    with Installation(tmp_path / "old", "", "") as site:
        shutil.copytree(release / "keys", site.folder / "data/keys")
        with closing(sqlite3.connect(site.folder / "data/oras.sqlite3")) as database:
            database.executescript((release / "database.sql").read_text())
        yield site


@pytest.fixture
def new(tmp_path):
    """An empty portal, on PostgreSQL where the suite has it."""
    with Installation(tmp_path / "new") as site:
        yield site


def tables_in(backup):
    """JSON is kept as text, which PostgreSQL spaces and orders in its own way."""

    def plain(value):
        return json.loads(value) if isinstance(value, str) and value.startswith(("{", "[")) else value

    _, *lines = map(json.loads, gzip.decompress(backup.read_bytes()).splitlines())
    return [[list(map(plain, row)) for row in line] if isinstance(line, list) else line for line in lines]


def assert_migration_keeps_every_row(site, columns_query):
    columns = defaultdict(list)
    for table, column in site.sql(columns_query):
        if table.startswith(OURS):
            columns[table].append(f'"{table}"."{column}"')

    def rows(table, name):
        return site.sql(f"SELECT {', '.join(columns[table])} FROM {name} AS {table} ORDER BY 1")

    # Empty tables are left out, since a migration may fill one.
    before = {table: found for table in columns if (found := rows(table, table))}
    assert "communities_feedback" in before
    site.run("migrate")
    assert {table: rows(table, RENAMED.get(table, table)) for table in before} == before


@uses_no_service
def test_a_data_directory_migrates(old, release):
    assert_migration_keeps_every_row(old, SQLITE_COLUMNS)
    old.call(contents.verify, str(release))


@needs_services
def test_a_postgresql_database_migrates(new, release):
    if release.name == "0.1.0":
        pytest.skip("This portal is from before the release, and was kept for SQLite alone.")
    shutil.copytree(release / "keys", new.folder / "data/keys")
    new.sql((release / "postgresql.sql").read_text())
    assert_migration_keeps_every_row(new, POSTGRESQL_COLUMNS)
    new.call(contents.verify, str(release))


def test_a_backup_of_that_release_restores(new, release):
    whole = gzip.compress((release / "backup.jsonl").read_bytes())
    (new.folder / "cut").write_bytes(whole[:-4])
    (new.folder / "whole").write_bytes(whole)
    assert "damaged" in new.attempt("restore", "cut").stderr
    assert new.sql("SELECT id FROM communities_community") == []
    new.run("restore", "whole")
    new.call(contents.verify, str(release))


def test_a_backup_keeps_every_value_and_the_keys_from_variables(old, new, release):
    shutil.rmtree(old.folder / "data/keys")
    old.env |= {f"ORAS_{name.upper()}_KEY": key for name, key in KEYS.items()}
    old.run("migrate")
    old.sql("""UPDATE communities_feedback SET comment = comment || '\t, \\N, "a", é 💬' || char(10, 13)""")
    old.sql("DELETE FROM communities_lease")  # A restore drops them, since no job is running.
    first, second = old.folder / "first.gz", old.folder / "second.gz"
    old.run("backup", first)
    assert stat.S_IMODE(first.stat().st_mode) == 0o600

    new.run("restore", first)
    new.run("backup", second)
    assert tables_in(second) == tables_in(first)
    assert {name: (new.folder / "data/keys" / name).read_text() for name in KEYS} == KEYS
    new.call(contents.verify, str(release))


@needs_services
def test_a_backup_of_an_earlier_schema_restores_into_a_migrated_portal(new, release):
    (new.folder / "earlier.gz").write_bytes(gzip.compress((release / "backup.jsonl").read_bytes()))
    new.run("migrate")
    new.run("restore", "earlier.gz")
    new.call(contents.verify, str(release))
