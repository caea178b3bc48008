"""Running the web server, a worker and the scheduler: each alone for `run`, or all three for `serve`."""

import ctypes
import logging
import math
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NoReturn

import httpx
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import CommandError

try:
    import fcntl
except ImportError:
    raise ImproperlyConfigured(
        "This command needs Linux or macOS. On Windows, run it in WSL 2, or use docker/compose.yaml."
    ) from None

DEFAULT_PORT = 8000
STOP_SECONDS = 5
RESTART_SECONDS = 1
LONGEST_RESTART_SECONDS = 60
_PR_SET_PDEATHSIG = 1
_PACKAGE_ROOT = Path(__file__).resolve().parents[2]

logger = logging.getLogger(__name__)


class Stopped(BaseException):
    """Raised in the parent process to shut the portal down: on Ctrl-C, SIGTERM or a closed terminal."""


def web_command(host: str, port: int, workers: int = 1) -> list[str]:
    return [
        *("granian", "--interface", "wsgi", "--host", host, "--port", str(port), "--workers", str(workers)),
        *("--blocking-threads", "4", "--backpressure", "256", "--log-level", "error"),
        *("--workers-kill-timeout", "3", "--respawn-failed-workers", "oras.wsgi:application"),
    ]


WORKER_COMMAND = [
    *("celery", "--quiet", "--app", "oras.celery", "worker", "--pool", "threads", "--concurrency", "8"),
    *("--without-mingle", "--without-gossip", "--without-heartbeat"),
]
BEAT_COMMAND = ["celery", "--quiet", "--app", "oras.celery", "beat"]


class Portal:
    """Starts, watches and stops the web server, the worker and the scheduler, for `serve` and `demo`."""

    def __init__(self, host: str, port: int) -> None:
        self.host, self.port = host, port
        self.url = (
            f"http://{'127.0.0.1' if host == '0.0.0.0' else f'[{host}]' if ':' in host else host}:{port}"
        )
        self._commands = {
            "web server": web_command(host, port),
            "worker": WORKER_COMMAND,
            "scheduler": BEAT_COMMAND,
        }
        self._children: dict[str, subprocess.Popen[bytes]] = {}

    def start(self) -> None:
        for name in self._commands:
            self._spawn(name)
        self.wait_until(self._answers, "The web server did not start")

    def wait_until(self, ready: Callable[[], bool], failure: str = "", seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not ready():
            for name, child in self._children.items():
                if child.poll() is not None:
                    raise CommandError(f"The {name} stopped with status {child.returncode}.")
            if time.monotonic() > deadline:
                raise CommandError(f"{failure} within {seconds:g} seconds.")
            time.sleep(0.1)

    def serve_forever(self) -> None:
        """Restart any child process that exits, for ever. The delay doubles for one that keeps exiting."""
        pauses: dict[str, int] = {}
        restarted = dict.fromkeys(self._children, -math.inf)
        while True:
            time.sleep(0.2)
            for name, child in self._children.items():
                ran = time.monotonic() - restarted[name]
                if child.poll() is None or ran < pauses.get(name, 0):
                    continue
                logger.error("The %s stopped with status %s, and is started again.", name, child.returncode)
                _kill_group(child)
                pause = RESTART_SECONDS if ran > 2 * LONGEST_RESTART_SECONDS else 2 * pauses[name]
                pauses[name], restarted[name] = min(pause, LONGEST_RESTART_SECONDS), time.monotonic()
                self._spawn(name)

    def stop(self) -> None:
        """Stop the children, and kill those that take too long. A job that is killed loses nothing."""
        for child in self._children.values():
            child.terminate()
        deadline = time.monotonic() + STOP_SECONDS
        for child in self._children.values():
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(0, deadline - time.monotonic()))
            _kill_group(child)

    def _spawn(self, name: str) -> None:
        self._children[name] = subprocess.Popen(
            [sys.executable, "-m", *self._commands[name]],
            cwd=_PACKAGE_ROOT,
            env=_environment() | {"ORAS_LOCAL_URL": self.url},
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=_die_with_parent(),
        )

    def _answers(self) -> bool:
        try:
            return httpx.get(f"{self.url}/healthz", trust_env=False).status_code < 500
        except httpx.TransportError:
            return False


@contextmanager
def portal(host: str, port: int | None) -> Iterator[Portal]:
    """Lock the data directory, and yield a `Portal` whose processes are stopped when the block ends.

    Ctrl-C, SIGTERM or SIGHUP ends the block without an error.
    """
    signals = signal.SIGINT, signal.SIGTERM, signal.SIGHUP

    def stop(number: int, frame: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)
        raise Stopped

    with claim("serve"), claim("running", shared=True), suppress(Stopped):
        running = Portal(host, free_port(host, port))
        for each in signals:
            signal.signal(each, stop)
        try:
            yield running
        finally:
            running.stop()


def become(command: list[str]) -> NoReturn:
    """Replace this process with the command, so that a service manager's signals reach it directly."""
    with claim("running", shared=True) as lock:
        os.set_inheritable(lock.fileno(), True)
        os.chdir(_PACKAGE_ROOT)
        os.execve(sys.executable, [sys.executable, "-m", *command], _environment())


@contextmanager
def claim(name: str, *, shared: bool = False) -> Iterator[IO[str]]:
    """Hold the lock file `name` in the data directory, or raise CommandError if that is not possible.

    Every portal process holds the lock "running" as `shared`. A restore or a key rotation takes it
    exclusively, so neither can run beside the portal.
    """
    with (settings.ORAS_DATA_DIR / f"{name}.lock").open("w+") as lock:
        try:
            fcntl.flock(lock, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            what = "restore or key rotation" if shared else "portal"
            raise CommandError(f"A {what} is already running on {settings.ORAS_DATA_DIR}.") from None
        yield lock


def free_port(host: str, wanted: int | None) -> int:
    """Return a port that is free to listen on, or raise CommandError.

    That is `wanted` if given. Otherwise it is 8000, or any free port if 8000 is busy. The port is tried here
    because the web server would silently share a busy port.
    """
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in [DEFAULT_PORT, 0] if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family) as probe:
                return probe.getsockname()[1]
        except (OSError, OverflowError) as error:
            problem = error
    raise CommandError(f"Cannot listen on {host}, port {wanted}: {problem}. Choose another with --port.")


def _kill_group(child: subprocess.Popen[bytes]) -> None:
    """End a child and its own children, which would otherwise keep the port."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)
    child.wait()


def _environment() -> dict[str, str]:
    # With an arena for each thread, glibc hands large arrays back to the system after every look-up.
    return (
        {"MALLOC_ARENA_MAX": "1"}
        | os.environ
        | {"ORAS_DATA_DIR": str(settings.ORAS_DATA_DIR), "PYTHONUNBUFFERED": "1"}
    )


def _die_with_parent() -> Callable[[], object] | None:
    """A `preexec_fn` that has Linux stop the child even if this process is killed. None on other systems."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
