import logging
import time
from contextlib import closing, suppress
from typing import Any

from django.core.management.base import CommandParser
from django.db import OperationalError, connection

from communities.management.base import QuickCommand
from oras.monitoring.health import is_migrated
from oras.runtime.key_checks import check_keys_at_start
from oras.runtime.processes import BEAT_COMMAND, DEFAULT_PORT, WORKER_COMMAND, become, free_port, web_command

WAIT_SECONDS = 2

logger = logging.getLogger(__name__)


class Command(QuickCommand):
    help = "Run one part of the portal, under Compose or a service manager. `serve` runs all three."

    def add_arguments(self, parser: CommandParser) -> None:
        parts = parser.add_subparsers(dest="part", required=True)
        web = parts.add_parser("web", help="Answer pages and the API.")
        web.add_argument("--host", default="127.0.0.1", help="The address to listen on.")
        web.add_argument("--port", type=int, default=DEFAULT_PORT)
        web.add_argument("--processes", type=int, default=1, help="About one for each core.")
        parts.add_parser("worker", help="Pull, import, run the background passes and send mail.")
        parts.add_parser("beat", help="Tell the workers to look for what is due.")

    def handle(self, *, part: str, **options: Any) -> None:
        checked = _try_to_check_keys()
        if part == "web":  # A web process starts without its database, since /readyz checks the keys later.
            host = options["host"]
            become(web_command(host, free_port(host, options["port"]), options["processes"]))
        if not checked:
            logger.warning("Waiting until the database answers and has been migrated.")
            while not _try_to_check_keys():
                time.sleep(WAIT_SECONDS)
        become(WORKER_COMMAND if part == "worker" else BEAT_COMMAND)


def _try_to_check_keys() -> bool:
    """Check that this process has the portal's secret keys, and raise WrongKey if it does not.

    Return True if the check was made, or False if the database is not yet reachable or migrated.
    """
    with suppress(OperationalError), closing(connection):
        if is_migrated():
            check_keys_at_start()
            return True
    return False
