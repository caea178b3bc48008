"""A worker that is killed while it hides what a feed has stopped listing."""

import signal

from tests.feed import Feed
from tests.portal import T0
from tests.system.installation import eventually

MEMBERS = 300
SLOW_WORKER = """
from communities.pull import removals
from oras.celery import app
from oras.runtime.processes import WORKER_COMMAND
removals.batched = lambda rows: ([row] for row in rows)
app.start(WORKER_COMMAND[1:])
"""
HELD = "SELECT count(held_at) FROM communities_account"
STORED = "SELECT account_id, external_id, value, reply FROM communities_feedback ORDER BY id"
READ_ALL = "UPDATE communities_communitystate SET due_at = '2020-01-01', full_read_due_at = '2020-01-01'"


def test_another_worker_hides_the_rest_and_all_returns_whole(site):
    with Feed() as feed:
        feed.page_size = MEMBERS
        for n in range(MEMBERS):
            feed.consent(f"m{n}")
            feed.feedback.append({"id": f"r{n}", "ratee": f"m{n}", "value": 1 + n % 5, "time": T0})
        site.env |= {"ORAS_LEASE_SECONDS": "1", "ORAS_PARTNER_TOKEN": feed.token}
        site.migrate()
        site.run("community", "add", "shop", "--scale=stars", f"--url={feed.url}", "--allow-private")
        site.run("sync", "shop")
        site.sql("UPDATE communities_feedback SET reply = 'Thanks'")
        before, members, feed.members = site.sql(STORED), feed.members, []
        assert len(before) == MEMBERS

        site.sql(READ_ALL)
        worker = site.start("shell", "--no-imports", "-c", SLOW_WORKER)
        eventually(lambda: site.sql(HELD) != [(0,)], pause=0.01)
        worker.send_signal(signal.SIGKILL)
        worker.wait()
        assert site.sql(HELD)[0][0] < MEMBERS

        site.start("run", "beat")
        site.start("run", "worker")
        # After a crash a full read is put off for an hour, which passes here at once.
        eventually(lambda: site.sql(HELD) == [(MEMBERS,)] or site.sql(READ_ALL), pause=1)
        assert site.sql(STORED) == before

        feed.members = members
        site.run("sync", "shop")
        assert (site.sql(HELD), site.sql(STORED)) == ([(0,)], before)
        assert site.run("score", "shop:m4", "--json")["score"] == 1
