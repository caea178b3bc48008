from typing import Any

from django.core.management.base import CommandParser

from aggregation.proof.signing import rotate
from communities.management.base import QuickCommand


class Command(QuickCommand):
    help = "Sign with a new key from now on. What the old keys signed can still be checked."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--distrust",
            action="store_true",
            help="After a leak: drop the old keys, and void all they signed.",
        )

    def handle(self, *, distrust: bool, **options: Any) -> None:
        self.stdout.write(f"The signing key is now {rotate(distrust=distrust)}.")
