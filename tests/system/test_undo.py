"""An undo survives a killed process, and a backup."""

import signal

import pytest

from tests.system.installation import Installation, eventually

ROWS = 400
SLOW_UNDO = """
from django.core.management import call_command
from communities.imports import undo
undo.RATINGS_AT_ONCE = 1
call_command("imports", "undo", "shop", "2")
"""
RATINGS = "SELECT external_id, value, reply FROM communities_feedback ORDER BY 1"


@pytest.mark.slow
def test_a_worker_finishes_the_undo_of_a_killed_command(site):
    site.env |= {"ORAS_LEASE_SECONDS": "1"}
    site.migrate()
    site.run("community", "add", "shop", "--scale=stars")

    def take(rows):
        (site.folder / "file.csv").write_text("id,ratee,value,time,retracted\n" + "".join(rows))
        site.run("import_feedback", "shop", "file.csv", "--consent-attested")

    take(f"r{n},m{n % 7},5,2024-01-01,\n" for n in range(ROWS))
    site.sql("UPDATE communities_feedback SET reply = 'Thanks'")
    before = site.sql(RATINGS)
    changes = "r{n},m{m},1,2024-01-01,\n", "r{n},,,,true\n", "new{n},newcomer,1,2024-01-01,\n"
    take(changes[n % 3].format(n=n, m=n % 7) for n in range(ROWS))
    after = site.sql(RATINGS)

    command = site.start("shell", "--no-imports", "-c", SLOW_UNDO)
    eventually(lambda: site.sql(RATINGS) != after, pause=0.01)
    command.send_signal(signal.SIGKILL)
    command.wait()
    assert site.sql(RATINGS) not in (before, after)

    site.start("run", "beat")
    site.start("run", "worker")
    eventually(lambda: site.sql("SELECT id FROM communities_import WHERE status = 'undone'"))
    assert site.sql(RATINGS) == before
    assert site.sql("SELECT count(*) FROM communities_account") == [(7,)]


@pytest.mark.slow
def test_imports_can_be_undone_in_a_restored_backup(site, tmp_path):
    site.migrate()
    site.run("community", "add", "shop", "--scale=stars")
    kept, changed = "a,ann,5,2024-01-01,\n", "b,ann,1,2024-01-02,\nc,,,,true\n"
    for rows in kept + "b,ann,4,2024-01-02,\nc,ben,3,2024-01-03,\n", kept + changed:
        (site.folder / "file.csv").write_text("id,ratee,value,time,retracted\n" + rows)
        site.run("import_feedback", "shop", "file.csv", "--consent-attested")
    site.run("backup", tmp_path / "backup.gz")
    for undone, expected in ("1", ["5", "1"]), ("2", ["5", "4", "3"]):
        with Installation(tmp_path / undone) as restored:
            restored.run("restore", tmp_path / "backup.gz")
            restored.run("imports", "undo", "shop", undone)
            assert [value for _, value, _ in restored.sql(RATINGS)] == expected
