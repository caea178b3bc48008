"""`partner serve`: a community's side of the protocol. It needs none of the portal's data."""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from communities.files import add_read_arguments, read_options
from communities.partner import FileSource, PartnerServer, SourceError


class Command(BaseCommand):
    help = "Serve a community's feedback over the partner protocol. The token is ORAS_PARTNER_TOKEN."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        serve = actions.add_parser("serve", help="Serve a file of feedback.")
        serve.add_argument("file", type=Path, metavar="FILE")
        serve.add_argument("--port", type=int, required=True, metavar="N", help="0 takes any free port.")
        serve.add_argument("--host", default="127.0.0.1", help="The address to listen on, behind a proxy.")
        serve.add_argument(
            "--members",
            type=Path,
            metavar="FILE",
            help="A CSV of id,email,name,consent. Without it, every ratee in the file consents.",
        )
        add_read_arguments(serve)

    def handle(self, *args: Any, **options: Any) -> None:
        token = os.environ.get("ORAS_PARTNER_TOKEN", "").strip()
        if not token:
            raise CommandError("Set ORAS_PARTNER_TOKEN to the secret shared with the portal.")
        self._serve(token, options)

    def _serve(self, token: str, options: dict[str, Any]) -> None:
        host, port = options["host"], options["port"]
        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be between 0 and 65535, not {port}.")
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                source = FileSource(options["file"], read_options(options), options["members"])
                with PartnerServer(source, token, port, host) as server:
                    self.stdout.write(server.url)
                    self.stdout.flush()
                    while True:
                        time.sleep(3600)
        except (SourceError, ValueError) as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"Cannot listen on {host} port {port}: {error.strerror}.") from None
        finally:
            signal.signal(signal.SIGTERM, previous)
