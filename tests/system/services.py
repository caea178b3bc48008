"""A Redis and a PostgreSQL of a test's own, which it may stop."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psycopg
import redis

from tests.system.installation import eventually, free_port


class Service(ExitStack):
    """Use in `with`. It listens on a free loopback port, and keeps that port when it starts again."""

    user = None
    crash = signal.SIGKILL

    def __enter__(self):
        self.port = free_port()
        self.folder = self.enter_context(tempfile.TemporaryDirectory(prefix="oras-service-"))
        self.prepare()
        self.start()
        self.callback(self.stop)
        return self

    def prepare(self):
        pass

    def spawn(self, *command):
        return subprocess.Popen(
            command, user=self.user, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def start(self):
        self.process = self.spawn(*self.command())
        eventually(lambda: self.process.poll() is not None or self.answers())
        assert self.process.poll() is None, f"{self.command()} did not start"

    def stop(self):
        self.process.send_signal(self.crash)
        self.process.wait(30)

    @contextmanager
    def down(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        """Connections are accepted, and never answered."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)


class Redis(Service):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return "redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""

    def answers(self):
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.ping()

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()


class PostgreSQL(Service):
    user = "nobody" if os.getuid() == 0 else None  # It refuses to run as root.
    crash = signal.SIGQUIT  # An immediate shutdown, which needs crash recovery.

    @property
    def url(self):
        return f"postgresql://postgres@127.0.0.1:{self.port}/postgres"

    def prepare(self):
        initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self.programs = Path(initdb).resolve().parent
        if self.user:
            shutil.chown(self.folder, self.user)
        options = "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"
        assert self.spawn(initdb, *options, "data").wait(60) == 0

    def command(self):
        return (
            self.programs / "postgres",
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-k",
            "",
            "-F",
        )

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
