"""An undo whose process is killed is finished by a worker."""

import signal

import pytest

from tests.system.installation import eventually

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
    site.run("migrate")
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
