"""What a portal on PostgreSQL meets once it grows: a connection pooler, and a second machine."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from communities.models import Community
from oras.models import ApiKey
from tests.portal import ALEX, record, sign_up, store
from tests.system.installation import Installation, eventually, free_port, needs_services
from tests.system.services import PgBouncer

pytestmark = needs_services
RATINGS = 2_500  # More than a server-side cursor fetches at once.


def rated_user():
    """Runs in the portal. Returns the user's session and API key."""
    alex = sign_up("alex", ALEX)
    store(Community.objects.get(), *(record(ratee="bo@example.com") for _ in range(3)))
    return alex.session.session_key, ApiKey.issue(alex.user)


def start_web(site):
    site.url = f"http://127.0.0.1:{(port := free_port())}"
    site.start("run", "web", "--port", port)
    eventually(lambda: site.http.get(f"{site.url}/readyz").is_success)


@pytest.mark.skipif(not PgBouncer.program, reason="Install pgbouncer to run it.")
@pytest.mark.parametrize("mode", ["transaction", "session"])
def test_commands_look_ups_exports_and_the_worker_work_behind_pgbouncer(site, mode):
    direct = site.env["ORAS_DATABASE_URL"]
    site.env["ORAS_DATABASE_URL"] = site.enter_context(PgBouncer(direct, mode)).url
    site.run("migrate")
    site.run("community", "add", "bazaar", "--scale", "ebay")
    rows = "".join(f"{n},{ALEX},positive,{1_700_000_000 + n}\n" for n in range(RATINGS))
    (site.folder / "ratings.csv").write_text(f"id,ratee,value,time\n{rows}")
    site.run("import_feedback", "bazaar", "ratings.csv", "--consent-attested")
    session, key = site.call(rated_user)
    site.start("run", "worker")
    start_web(site)

    def ask(number):
        if number % 10 == 0:
            export = site.http.get(
                f"{site.url}/me/export.json", headers={"Cookie": f"oras_session={session}"}
            )
            return len(json.loads(export.text)["feedback"])
        return site.ask(key, ALEX if number % 2 else "bazaar:bo@example.com").get("count")

    with ThreadPoolExecutor(4) as threads:
        counts = list(threads.map(ask, range(200)))
    assert counts == [RATINGS if number % 2 or number % 10 == 0 else 3 for number in range(200)]

    site.run("backup", "backup.gz")
    site.submit(session, "/me/communities/bazaar/withdraw/")
    assert site.sql("SELECT count(*) FROM communities_feedback") == [(3,)]
    site.sql("UPDATE communities_communitystate SET revision = revision + 1")
    site.start("run", "beat")
    eventually(
        lambda: site.sql(
            "SELECT 1 FROM aggregation_communitypass JOIN communities_communitystate USING (revision)"
        )
    )


def test_a_machine_without_the_shared_keys_refuses_to_start_and_names_them(site, tmp_path):
    site.run("migrate")
    start_web(site)
    with Installation(tmp_path / "second", "", "", ORAS_DATABASE_URL=site.env["ORAS_DATABASE_URL"]) as second:
        for name, part in ("secret", "web"), ("rater", "worker"), ("credentials", "beat"):
            refused = second.attempt("run", part)
            assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
            assert f"own ORAS_{name.upper()}_KEY" in refused.stderr
            second.env[f"ORAS_{name.upper()}_KEY"] = (site.folder / "data/keys" / name).read_text()
        start_web(second)


def test_a_worker_that_starts_before_the_database_is_ready_still_has_its_keys_checked(site, tmp_path):
    with Installation(tmp_path / "second", "", "", ORAS_DATABASE_URL=site.env["ORAS_DATABASE_URL"]) as second:
        worker = second.start("run", "worker")
        eventually(lambda: "Waiting until the database" in worker.log.read_text())
        worker.send_signal(signal.SIGSTOP)  # Otherwise it could be the first to record its keys.
        site.run("migrate")
        site.run("accept_keys")
        worker.send_signal(signal.SIGCONT)
        assert (worker.wait(180), "ORAS_RATER_KEY" in worker.log.read_text()) == (1, True)
