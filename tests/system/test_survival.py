"""The portal's own processes, when one is killed or the disk fills."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.portal import ALEX
from tests.system.installation import ROOT, eventually, free_port, uses_no_service
from tests.system.test_serve import family, living

pytestmark = [pytest.mark.slow, uses_no_service]

# Runs a command with a small data directory that only it can see.
MOUNT = 'mount -t tmpfs -o size=32m small "$ORAS_DATA_DIR" && exec "$@"'
ON_SMALL_DISK = ["unshare", "--map-root-user", "--mount", "sh", "-c", MOUNT, "sh"]


def children(pid):
    """The command line of each child, by its id, less Python's own helper processes."""
    ids = [child for child, parent in living().items() if parent == pid]
    lines = {child: Path(f"/proc/{child}/cmdline").read_text() for child in ids}
    return {child: line for child, line in lines.items() if "resource_tracker" not in line}


def test_a_killed_web_process_is_replaced_and_the_other_stays(site):
    web = site.start("run", "web", "--port", port := free_port(), "--processes", 2)
    eventually(lambda: site.http.get(f"http://127.0.0.1:{port}/healthz") and len(children(web.pid)) == 2)
    killed, other = children(web.pid)
    os.kill(killed, signal.SIGKILL)
    eventually(lambda: len(children(web.pid).keys() - {killed}) == 2 or web.poll() is not None)
    assert (web.poll(), other in children(web.pid)) == (None, True)
    assert eventually(lambda: site.http.get(f"http://127.0.0.1:{port}/healthz")).json() == {"status": "ok"}


def test_serve_starts_a_killed_child_again_and_leaves_no_orphan(site):
    site.migrate()
    server = site.serve()
    first = children(server.pid)
    processes = family(server.pid) - {server.pid}
    for child in first:
        os.kill(child, signal.SIGKILL)
        eventually(lambda: len(children(server.pid).keys() - {child}) == 3 or server.poll() is not None)  # noqa: B023
        assert server.poll() is None
    assert eventually(lambda: site.http.get(f"{site.url}/readyz")).json() == {"status": "ok"}
    assert not processes & living().keys()


def test_a_full_disk_makes_the_portal_unready_until_there_is_room(site):
    (data := site.folder / "data").mkdir()
    if not shutil.which("unshare") or subprocess.run([*ON_SMALL_DISK, "true"], env=site.env).returncode:
        pytest.skip("It needs Linux user namespaces, to mount a small disk.")
    site.env["ORAS_METRICS_TOKEN"] = "for-prometheus"
    site.command = [*ON_SMALL_DISK, *site.command]
    server = site.serve()
    filler = Path(f"/proc/{server.pid}/root{data}/filler")
    with suppress(OSError):
        filler.write_bytes(bytes(2**25))
    for path in "/", "/nowhere", "/keys/", "/me/", "/ranking/", "/manage/", "/admin/", "/healthz":
        site.http.get(site.url + path)  # Each route needs more room in the metrics.
    assert "API key" in site.ask("unknown", ALEX)["detail"]
    assert site.http.get(f"{site.url}/readyz").json() == {"status": "disk full"}

    filler.unlink()
    assert site.http.get(f"{site.url}/readyz").json() == {"status": "ok"}
    metrics = site.http.get(f"{site.url}/metrics", headers={"Authorization": "Bearer for-prometheus"}).text
    assert 'oras_request_seconds_count{route="readyz",status="503"} 1.0' in metrics
    assert "started again" not in server.log.read_text()


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="It needs systemd.")
def test_systemd_finds_no_fault_in_the_unit(site):
    unit = (ROOT / "docker/oras.service").read_text()
    (copy := site.folder / "oras.service").write_text(
        unit.replace("/opt/oras/bin/oras-portal", " ".join(site.command))
    )
    done = subprocess.run(["systemd-analyze", "verify", copy], capture_output=True, text=True)
    assert (done.returncode, "oras.service" in done.stderr) == (0, False), done.stderr
