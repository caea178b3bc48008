import re
import signal
import socket
import stat
import subprocess

import pytest

from tests.feed import Feed
from tests.portal import ALEX, PLAIN, paper_example, record
from tests.system.installation import Installation, eventually, uses_no_service


def living():
    """The parent of every process that is running, by its id."""
    rows = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True).splitlines()
    return {int(pid): int(parent) for pid, parent, state in map(str.split, rows) if state[0] != "Z"}


def family(pid):
    parents = living()
    found = {pid}
    while children := {child for child, parent in parents.items() if parent in found} - found:
        found |= children
    return found


def test_a_worker_pulls_on_schedule_and_runs_the_pass(site):
    server = site.serve()
    key = site.run("apikey", "agent")
    with Feed() as feed:
        for member in ALEX, "bo", "cy":
            feed.consent(member)
        feed.feedback += [
            *paper_example(),
            record(ratee="bo"),
            record(ratee="cy", rater="bo"),
            record(-1, "cy"),
        ]
        site.env["ORAS_PARTNER_TOKEN"] = feed.token
        site.run("community", "add", "shop", "--scale=ebay", "--url", feed.url, "--allow-private")
        eventually(lambda: site.ask(key, "shop:cy", params=PLAIN).get("score") == pytest.approx(2 / 3))
    assert site.ask(key, ALEX, params=PLAIN)["score"] == 0.65625
    assert site.http.get(f"{site.url}/static/oras/base.css").headers["Content-Type"].startswith("text/css")
    check = f"{site.url}/api/v1/certificates/check"
    for padding, status in (0, 200), (2**21, 413):
        chunks = iter([b'{"certificate"', b" " * padding, b': "x"}'])
        reply = site.http.post(check, content=chunks, headers={"Content-Type": "application/json"})
        assert reply.status_code == status
    for command in ["serve"], ["restore", "any"]:
        assert "already running" in site.attempt(*command).stderr
    assert "Traceback" not in server.log.read_text()


@uses_no_service
def test_the_demo_runs_twice_apart_from_real_data_and_leaves_no_process(tmp_path):
    with Installation(tmp_path, "", "", ORAS_DATABASE_URL="postgresql://127.0.0.1:1/real") as site:
        passwords, counts = set(), set()
        for how in signal.SIGINT, signal.SIGTERM:
            demo = site.serve("demo")
            passwords.add(re.search(r"password (\w+)", demo.log.read_text())[1])
            inside = Installation(tmp_path, "", "", ORAS_DATA_DIR=str(tmp_path / "data/demo"))
            counts.add(site.enter_context(inside).run("score", "steady@example.com", "--json")["count"])
            processes = family(demo.pid)
            assert len(processes) >= 4
            demo.send_signal(how)
            assert demo.wait(30) == 0
            assert not processes & living().keys()
            assert "Traceback" not in demo.log.read_text()
            assert ".jsonl" not in demo.log.read_text()
    assert len(passwords) == len(counts) == 1
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["demo"]


def test_failures_name_their_cause_without_a_traceback(site):
    unprepared = site.attempt("score", ALEX, "--json")
    site.migrate()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        taken = site.attempt("serve", "--port", busy.getsockname()[1])
    failures = {
        "`migrate`": unprepared,
        "--port": taken,
        "No ratee": site.attempt("score", ALEX, "--json"),
        "no community": site.attempt("sync", "nowhere"),
    }
    for words, done in failures.items():
        assert (done.returncode != 0, done.stdout) == (True, "")
        assert words in done.stderr
        assert "Traceback" not in done.stderr


@uses_no_service
def test_secrets_are_generated_private_and_distinct(site):
    assert (
        site.run("shell", "-v0", "-c", "from django.conf import settings; print(settings.DEBUG)") == "False\n"
    )
    files = list((site.folder / "data/keys").iterdir())
    assert len({file.read_text() for file in files}) == len(files) >= 3
    assert {stat.S_IMODE(file.stat().st_mode) for file in files} == {0o600}
