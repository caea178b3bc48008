"""A portal of its own, run through the real command line in real processes."""

import json
import os
import secrets
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import httpx
import psycopg
import pytest
import redis

ROOT = Path(__file__).parents[2]
POSTGRESQL = os.environ.get("ORAS_TEST_DATABASE_URL", "")
REDIS = os.environ.get("ORAS_TEST_REDIS_URL", "")

needs_services = pytest.mark.skipif(
    not (POSTGRESQL and REDIS), reason="Set ORAS_TEST_DATABASE_URL and ORAS_TEST_REDIS_URL to run it."
)
uses_no_service = pytest.mark.skipif(bool(POSTGRESQL), reason="It runs without ORAS_TEST_DATABASE_URL.")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(check, seconds=180, pause=0.1):
    """The first true result of `check`. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if result := check():
                return result
        time.sleep(pause)
    raise TimeoutError(f"{check} did not come true")


class Installation(ExitStack):
    """Use in `with`. It takes a new database and key prefix on the services given, and drops them after."""

    def __init__(self, folder, database=POSTGRESQL, broker=REDIS, **variables):
        super().__init__()
        self.folder = Path(folder)
        self.folder.mkdir(exist_ok=True)
        self.headers = {}
        self.command = [sys.executable, str(ROOT / "manage.py")]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("ORAS_", "DJANGO_"))}
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # Or every process would compile the portal anew.
        self.env = (
            inherited | {"ORAS_DATA_DIR": str(self.folder / "data"), "ORAS_TICK_SECONDS": "0.5"} | variables
        )
        name = f"oras_test_{secrets.token_hex(4)}"
        if database:
            _sql(database, f"CREATE DATABASE {name}")
            self.callback(_sql, database, f"DROP DATABASE {name} WITH (FORCE)")
            self.env["ORAS_DATABASE_URL"] = urlsplit(database)._replace(path=name).geturl()
        if broker:
            self.env |= {"ORAS_REDIS_URL": broker, "ORAS_REDIS_PREFIX": f"{name}:"}
            self.callback(_drop_keys, broker, f"{name}:*")
        self.http = self.enter_context(httpx.Client(trust_env=False, timeout=60))

    def attempt(self, *arguments):
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=600
        )

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if "--json" in arguments else done.stdout

    def migrate(self):
        """Like the command. On SQLite it copies a database that was migrated once, which saves seconds."""
        if "ORAS_DATABASE_URL" in self.env:
            self.run("migrate")
        else:
            (data := Path(self.env["ORAS_DATA_DIR"])).mkdir(0o700, exist_ok=True)
            (data / "oras.sqlite3").write_bytes(_migrated_database())

    def call(self, function, *arguments):
        """Run a function of the test suite in a process of this portal. Arguments and result are JSON."""
        code = (
            f"import json, {function.__module__} as module; "
            f"print(json.dumps(module.{function.__name__}(*json.loads({json.dumps(arguments)!r}))))"
        )
        return json.loads(self.run("shell", "--no-imports", "-c", code))

    def sql(self, statement):
        """Straight on the portal's database. Returns the rows, if there are any."""
        if url := self.env.get("ORAS_DATABASE_URL"):
            return _sql(url, statement)
        path = Path(self.env["ORAS_DATA_DIR"], "oras.sqlite3")
        with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as connection:
            return connection.execute(statement).fetchall()

    def start(self, *arguments, command=None):
        """A process that is stopped at the end. Its `log` is a file of all it prints."""
        log = self.folder / f"{secrets.token_hex(4)}.log"
        with log.open("w") as file:
            process = subprocess.Popen(
                [*(command or self.command), *map(str, arguments)],
                env=self.env,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        process.log = log
        self.callback(stop, process)
        return process

    def serve(self, name="serve"):
        """Start `serve` or `demo`, and wait until it says that it is ready."""
        port = free_port()
        process = self.start(name, "--port", port)
        eventually(lambda: "Ctrl-C" in process.log.read_text() or process.poll() is not None)
        assert process.poll() is None, process.log.read_text()
        self.url = f"http://127.0.0.1:{port}"
        return process

    def ask(self, key, ratee, **query):
        headers = {"Authorization": f"Bearer {key.strip()}"} | self.headers
        return self.http.post(
            f"{self.url}/api/v1/reputation", json={"ratee": ratee, **query}, headers=headers
        ).json()

    def submit(self, session, path):
        """Press a button on a page."""
        token = "x" * 32
        headers = {"Cookie": f"oras_session={session}; csrftoken={token}", "X-CSRFToken": token}
        return self.http.post(self.url + path, headers=headers | self.headers)


@cache
def _migrated_database():
    with TemporaryDirectory() as folder, Installation(folder, "", "") as site:
        site.run("migrate")
        return Path(folder, "data/oras.sqlite3").read_bytes()


def stop(process):
    if process.poll() is None:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _sql(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []


def _drop_keys(url, pattern):
    with redis.Redis.from_url(url) as client:
        for key in client.scan_iter(pattern):
            client.delete(key)
