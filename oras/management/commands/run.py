from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import OperationalError, connection

from oras.monitoring.health import is_migrated
from oras.runtime.key_checks import check_keys_at_start
from oras.runtime.processes import BEAT_COMMAND, DEFAULT_PORT, WORKER_COMMAND, become, free_port, web_command


class Command(BaseCommand):
    help = "Run one part of the portal, under Compose or a service manager. `serve` runs all three."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parts = parser.add_subparsers(dest="part", required=True)
        web = parts.add_parser("web", help="Answer pages and the API.")
        web.add_argument("--host", default="127.0.0.1", help="The address to listen on.")
        web.add_argument("--port", type=int, default=DEFAULT_PORT)
        web.add_argument("--processes", type=int, default=1, help="About one for each core.")
        parts.add_parser("worker", help="Pull, import, run the background passes and send mail.")
        parts.add_parser("beat", help="Tell the workers to look for what is due.")

    def handle(self, *, part: str, **options: Any) -> None:
        # Without its database a process starts all the same, and /readyz checks the keys once it is back.
        with suppress(OperationalError):
            if is_migrated():
                check_keys_at_start()
        connection.close()
        if part == "web":
            host = options["host"]
            become(web_command(host, free_port(host, options["port"]), options["processes"]))
        become(WORKER_COMMAND if part == "worker" else BEAT_COMMAND)
