"""A portal of the last release, to measure beside today's. It is used through commands and HTTP alone."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from tests.system.installation import ROOT, Installation

RELEASE = "46b0978"

Portal = Mapping[str, str]
"""The environment in which `python -m oras` is that portal's command."""
TODAY: Portal = os.environ


@contextmanager
def released_portal() -> Iterator[Portal]:
    code = Path(RELEASE).resolve()
    code.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=code, check=True)
    variables = {"PYTHONPATH": str(code), "ORAS_LOOK_UPS_PER_MINUTE": TODAY["ORAS_LOOK_UPS_PER_MINUTE"]}
    with Installation(
        Path("released").resolve(), TODAY.get("ORAS_DATABASE_URL", ""), "", **variables
    ) as site:
        run(site.env, "migrate")
        yield site.env


def run(portal: Portal, *arguments: object) -> str:
    return subprocess.check_output(
        [sys.executable, "-m", "oras", *map(str, arguments)], env=portal, text=True
    )


def shell(portal: Portal, code: str) -> str:
    return run(portal, "shell", "--no-imports", "-c", code).strip()
