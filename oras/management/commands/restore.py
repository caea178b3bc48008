import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from communities.management.base import QuickCommand
from oras.backup import load
from oras.runtime.processes import claim


class Command(QuickCommand):
    help = "Fill an empty portal from a backup, on SQLite or PostgreSQL, and migrate it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="What `backup` wrote, or - for standard input.")

    def handle(self, *, file: str, **options: Any) -> None:
        # A process that is running would go on with the keys that it started with.
        with claim("running"), sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            made = load(stream)
        self.stdout.write(
            f"Restored the portal as it was at {made[:19]} UTC. "
            "Whoever paused, withdrew, declined an invitation or deleted their account after that is back."
        )
