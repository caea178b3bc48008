"""Starting the portal's processes and a partner's feed on loopback, and calling the API."""

import http.client
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import httpx

from benchmarks.released import TODAY, Portal
from communities.models import Community
from oras.models import ApiKey, User
from tests.portal import add_community
from tests.system.installation import eventually, free_port, stop

TOKEN = "benchmark"


class Caller:
    """One API client, with a key of its own and a connection that is kept alive."""

    def __init__(self, port: int, key: str = "") -> None:
        key = key or ApiKey.issue(User.objects.create_user(f"agent-{time.time_ns()}"))
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self._headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}

    def __call__(self, route: str, body: object) -> bytes:
        self._connection.request("POST", f"/api/v1/{route}", json.dumps(body).encode(), self._headers)
        reply = self._connection.getresponse()
        content = reply.read()
        if reply.status != 200:
            raise RuntimeError(f"{route} answered {reply.status}: {content[:200]!r}")
        return content


@contextmanager
def web_server(workers: int = 1, portal: Portal = TODAY) -> Iterator[int]:
    port = free_port()
    with _listening(port, "run", "web", "--port", port, "--processes", workers, portal=portal):
        yield port


@contextmanager
def partner(slug: str, scale: str, file: Path, *options: str) -> Iterator[Community]:
    port = free_port()
    with _listening(port, "partner", "serve", file, "--port", port, *options):
        yield add_community(slug, scale, url=f"http://127.0.0.1:{port}", token=TOKEN)


@contextmanager
def running(*command: object, portal: Portal = TODAY, log: IO[str] | None = None) -> Iterator[None]:
    """Run an `oras-portal` command in the background until the block ends."""
    process = subprocess.Popen(
        [sys.executable, "-m", "oras", *map(str, command)],
        env=portal,
        stdout=subprocess.DEVNULL,
        stderr=log,
        start_new_session=True,
    )
    try:
        yield
    finally:
        stop(process)


@contextmanager
def _listening(port: int, *command: object, portal: Portal = TODAY) -> Iterator[None]:
    with running(*command, portal={**portal, "ORAS_PARTNER_TOKEN": TOKEN}):
        eventually(lambda: httpx.get(f"http://127.0.0.1:{port}/healthz", trust_env=False, timeout=60), 300)
        yield
