import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from tests.system import inside
from tests.system.busy_partner import BusyPartner
from tests.system.installation import ROOT, eventually, free_port


@pytest.fixture
def partner():
    with BusyPartner("shop") as partner:
        yield partner


@pytest.fixture
def worker(site):
    """`with worker() as pid` runs a worker, and kills it with SIGKILL at the end."""
    site.env |= {"ORAS_LEASE_SECONDS": "0.4", "ORAS_TICK_SECONDS": "0.1"}
    command, pipe = [sys.executable, "-m", "tests.system.workers"], subprocess.PIPE

    @contextmanager
    def worker():
        print(file=parent.stdin, flush=True)
        pid = int(parent.stdout.readline())
        try:
            yield pid
        finally:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    with subprocess.Popen(command, cwd=ROOT, env=site.env, stdin=pipe, stdout=pipe, text=True) as parent:
        yield worker


def test_a_worker_killed_twenty_times_in_a_pull_loses_and_doubles_nothing(site, partner, worker):
    site.migrate()
    key, _ = site.call(inside.set_up, [partner.address])
    site.url = f"http://127.0.0.1:{(port := free_port())}"
    site.start("run", "web", "--port", port)
    site.start("run", "beat")
    eventually(lambda: site.http.get(f"{site.url}/readyz").is_success)

    moments, cursors = random.Random(8), []
    partner.page_size = 10
    for _ in range(20):
        partner.trade(partner.cursor_in(site) + 400 - len(partner.feedback))
        partner.make_due(site)
        with worker():
            partner.wait_for_page()
            time.sleep(moments.uniform(0, 0.05))
        cursors.append(partner.cursor_in(site))
        assert cursors[-1] < len(partner.feedback), "the kill came after the pull"
        site.ask(key, "shop:1")  # What the web process caches now must not be served later.
    assert cursors == sorted(cursors)
    assert cursors[-1] >= 20 * partner.page_size

    partner.page_size = 200
    with worker():
        partner.assert_copied_to(site, key)
