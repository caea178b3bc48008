"""The demo from a wheel and from a git URL, outside the checkout.

The dependencies are borrowed from the running environment, so that the test needs no network.
"""

import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.system.installation import ROOT, Installation


def sh(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    sh(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("oras_portal-*.whl"))


def git_url(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "node_modules"))
    sh("git", "init", cwd=folder)
    sh("git", "add", ".", cwd=folder)
    sh("git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "Test", cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_portal_runs_its_demo(tmp_path, source):
    if source is git_url and not shutil.which("git"):
        pytest.skip("install git to test an install from a git URL")
    venv.create(tmp_path / "env")
    [packages] = (tmp_path / "env").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    install = ["install", "--no-index", "--no-deps", "--no-build-isolation", source(tmp_path / "source")]
    sh(tmp_path / "env/bin/python", "-m", "pip", *install, cwd=tmp_path)

    with Installation(tmp_path / "elsewhere", "", "") as site:
        site.command = [str(tmp_path / "env/bin/oras-portal")]
        site.serve("demo")
        assert "A steady seller" in site.http.get(site.url).text
        assert "--accent" in site.http.get(f"{site.url}/static/oras/base.css").text
