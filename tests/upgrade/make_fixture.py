"""Keep a small portal of today's schema, for every later release to be tested against.

    .ci/with-services .venv/bin/python -m tests.upgrade.make_fixture NAME

It writes tests/upgrade/releases/NAME. Name it after the version and its commit, and never change it again.
"""

import gzip
import json
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.system.installation import POSTGRESQL, Installation

RELEASES = Path(__file__).parent / "releases"
KEYS = {name: f"not-a-real-{name}-key" for name in ("secret", "rater", "credentials")}
OURS = "oras_", "communities_", "aggregation_"
UNUSED = {"oras_cache", "oras_user_groups", "oras_user_user_permissions"}


def postgresql_dump(site, backup):
    """Restore the backup into the site's PostgreSQL, and return the plain SQL that rebuilds that database."""
    site.run("restore", backup)
    command = ["pg_dump", "--no-owner", "--no-privileges", "--rows-per-insert=1000"]
    dump = subprocess.check_output([*command, site.env["ORAS_DATABASE_URL"]], text=True)
    comments_and_psql_commands = r"^(--( .*)?|\\(un)?restrict .*)?\n"
    return re.sub(comments_and_psql_commands, "", dump, flags=re.MULTILINE)


def main():
    if not POSTGRESQL:
        sys.exit("Set ORAS_TEST_DATABASE_URL, since the portal is kept for PostgreSQL too.")
    target = RELEASES / sys.argv[1]
    with tempfile.TemporaryDirectory() as folder, Installation(folder, "", "") as site:
        keys = site.folder / "data/keys"
        keys.mkdir(parents=True)
        for name, key in KEYS.items():
            (keys / name).write_text(key + "\n")
        site.run("migrate")
        # The other module needs Django, which is set up only inside that portal.
        code = "import json, tests.upgrade.contents as c; print(json.dumps(c.fill(), indent=1))"
        expected = site.run("shell", "--no-imports", "-c", code)
        site.run("backup", "backup.gz")

        tables = site.sql("SELECT name FROM sqlite_master WHERE type = 'table'")
        empty = [
            name for (name,) in tables if name.startswith(OURS) and not site.sql(f"SELECT 1 FROM {name}")
        ]
        assert set(empty) <= UNUSED, f"Put something into {empty}."

        with Installation(site.folder / "postgresql") as copy:
            dump = postgresql_dump(copy, site.folder / "backup.gz")

        shutil.copytree(keys, target / "keys")
        (target / "postgresql.sql").write_text(dump)
        (target / "expected.json").write_text(expected)
        (target / "backup.jsonl").write_bytes(gzip.decompress((site.folder / "backup.gz").read_bytes()))
        with closing(sqlite3.connect(site.folder / "data/oras.sqlite3")) as database:
            (target / "database.sql").write_text("\n".join(database.iterdump()) + "\n")
    print(f"Wrote {target} with {len(json.loads(expected)['scores'])} expected scores.")


if __name__ == "__main__":
    main()
