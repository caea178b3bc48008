"""Commands on machines unlike a portal's own: one with no home directory, and a simulated Windows."""

import re
import sys

import pytest

from tests.portal import ALEX
from tests.system.installation import ROOT, eventually, uses_no_service

pytestmark = [pytest.mark.slow, uses_no_service]

# Libraries choose their own imports by platform, so the Unix modules are hidden from the portal's code alone.
AS_ON_WINDOWS = f"""
import builtins, os, signal, sys
sys.path.insert(0, {str(ROOT)!r})
real_import = builtins.__import__

def windows_import(name, scope=None, *rest, **options):
    importer = (scope or {{}}).get("__name__", "").partition(".")[0]
    if name in ("fcntl", "resource", "pwd", "grp") and importer in ("oras", "aggregation", "communities"):
        raise ModuleNotFoundError(name)
    return real_import(name, scope, *rest, **options)

builtins.__import__ = windows_import
sys.modules["kombu.transport.filesystem"] = None  # It needs pywin32 there.
del os.killpg, os.pwrite, signal.SIGHUP
from oras.cli import main
main()
"""


@pytest.fixture
def feedback(site):
    (path := site.folder / "feedback.csv").write_text(f"ratee,value,time\n{ALEX},positive,2024-01-31\n")
    return path


def serve_and_check(site, feedback):
    site.env["ORAS_PARTNER_TOKEN"] = "a secret of the partner"
    server = site.start("partner", "serve", feedback, "--port", 0)
    eventually(lambda: "http" in server.log.read_text() or server.poll() is not None)
    assert server.poll() is None, server.log.read_text()
    findings = site.run("partner", "check", re.search(r"http\S+", server.log.read_text())[0])
    assert ("feedback" in findings, "failed" in findings) == (True, False)


def test_the_partner_commands_need_no_home_and_write_nothing(site, feedback):
    site.env = {name: value for name, value in site.env.items() if not name.startswith(("ORAS_", "XDG_"))}
    site.env["HOME"] = str(feedback / "home")  # Not even root can make a folder inside a file.
    serve_and_check(site, feedback)
    assert {path.suffix for path in site.folder.iterdir()} == {".csv", ".log"}


def test_on_windows_the_commands_that_start_no_portal_work(site, feedback):
    site.command = [sys.executable, "-c", AS_ON_WINDOWS]
    site.env["ORAS_METRICS_TOKEN"] = "for-prometheus"
    serve_and_check(site, feedback)
    site.run("migrate")
    site.run("community", "add", "shop", "--scale=ebay")
    site.run("import_feedback", "shop", feedback, "--consent-attested")
    assert site.run("score", ALEX, "--json")["count"] == 1
    load_all = """if True:
        from django.core.management import get_commands, load_command_class
        for name, app in sorted(get_commands().items()):
            try:
                load_command_class(app, name)
            except Exception as error:
                print(name, "WSL 2" in str(error))
    """
    refused = "demo", "restore", "rotate_credentials_key", "run", "serve"
    assert site.run("shell", "-v0", "-c", load_all).splitlines() == [f"{name} True" for name in refused]
    done = site.attempt("serve")
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert done.stderr.splitlines()[-1].startswith("Error: This command needs Linux")
