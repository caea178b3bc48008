"""A Redis, a PostgreSQL and a PgBouncer of a test's own, which it may stop."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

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


class PgBouncer(Service):
    """It passes every database on to the PostgreSQL of `server_url`."""

    user = PostgreSQL.user
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")

    def __init__(self, server_url, mode):
        super().__init__()
        self.server, self.mode = urlsplit(server_url), mode

    @property
    def url(self):
        return self.server._replace(netloc=f"{self.server.username}@127.0.0.1:{self.port}").geturl()

    def prepare(self):
        server, password = self.server, f" password={self.server.password}" if self.server.password else ""
        settings = [
            "[databases]",
            f"* = host={server.hostname} port={server.port or 5432} user={server.username}{password}",
            "[pgbouncer]",
            *(
                "listen_addr = 127.0.0.1",
                f"listen_port = {self.port}",
                "unix_socket_dir =",
                "auth_type = any",
            ),
            f"pool_mode = {self.mode}",
            f"default_pool_size = {2 if self.mode == 'transaction' else 30}",
            "server_round_robin = 1",  # So that a client's statements do land on different connections.
        ]
        Path(self.folder, "pgbouncer.ini").write_text("\n".join(settings) + "\n")
        if self.user:
            shutil.chown(self.folder, self.user)

    def command(self):
        return self.program, "pgbouncer.ini"

    answers = PostgreSQL.answers
