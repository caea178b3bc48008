"""The commands `partner serve` and `partner check`, which a community runs on its own machine.

`serve` publishes its ratings as feeds that a portal can fetch, and `check` tests such an endpoint against the
partner protocol. Neither needs the portal's database.
"""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from communities.adapters import check_url
from communities.adapters.base import PartnerError
from communities.files import ReadOptions, add_read_arguments, read_options
from communities.management.base import QuickCommand
from communities.partner import FileSource, PartnerServer, SourceError, SqlSource
from communities.partner.check import DEFAULT_SECONDS, check_endpoint
from communities.partner.source import FeedSource


class Command(QuickCommand):
    help = "Serve or check a community's side of the partner protocol. The token is ORAS_PARTNER_TOKEN."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        serve = actions.add_parser(
            "serve", help="Serve a file of feedback, or a database named in a .toml file."
        )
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
        check = actions.add_parser("check", help="Test your own endpoint against the protocol.")
        check.add_argument("url", metavar="URL")
        check.add_argument("--seconds", type=float, default=DEFAULT_SECONDS, help="The time allowed in all.")

    def handle(self, *args: Any, **options: Any) -> None:
        token = os.environ.get("ORAS_PARTNER_TOKEN", "").strip()
        if not token:
            raise CommandError("Set ORAS_PARTNER_TOKEN to the secret shared with the portal.")
        if options["action"] == "serve":
            self._serve(token, options)
        else:
            self._check(options["url"], token, options["seconds"])

    def _check(self, url: str, token: str, seconds: float) -> None:
        if not seconds > 0:
            raise CommandError("--seconds must be above 0.")
        try:
            check_url(url, allow_private=True)
        except PartnerError as error:
            raise CommandError(error) from None
        failed, unfinished = [], False
        for finding in check_endpoint(url, token, seconds):
            self.stdout.write(f"{finding.status:11}{finding.check:15}{finding.detail}")
            if finding.status == "failed":
                failed.append(finding.check)
            unfinished |= finding.status == "unfinished"
        if failed:
            raise CommandError(f"The endpoint failed these checks: {', '.join(failed)}.")
        if unfinished:
            raise CommandError("The check is unfinished, and found no fault so far. Give it more --seconds.")

    def _serve(self, token: str, options: dict[str, Any]) -> None:
        host, port = options["host"], options["port"]
        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be between 0 and 65535, not {port}.")
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt), PartnerServer(_source(options), token, port, host) as server:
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


def _source(options: dict[str, Any]) -> FeedSource:
    path, reading, members = options["file"], read_options(options), options["members"]
    if path.suffix.lower() != ".toml":
        return FileSource(path, reading, members)
    if members or reading != ReadOptions():
        raise CommandError(
            "With a .toml file, the queries name the columns and members. Leave those options out."
        )
    return SqlSource(path)
