from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from oras.demo import seed
from oras.demo.stories import STORIES
from oras.mail.watch import check_communities
from oras.runtime.processes import portal


class Command(BaseCommand):
    help = "Run a portal with four invented communities, apart from any real data."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, help="Default: 8000, or any free port if that is taken.")

    def handle(self, *, port: int | None, **options: Any) -> None:
        if not settings.ORAS_DEMO:
            raise CommandError(
                "Start the demo from the command line, which gives it a data directory of its own."
            )
        with portal("127.0.0.1", port) as running, ExitStack() as partners:
            self.say("Starting four invented communities and pulling their feedback...")
            call_command("migrate", verbosity=0)
            seed.start_communities(partners)
            running.start()
            running.wait_until(seed.pulled, "The communities were not pulled")
            check_communities()  # Before they have users, or the invented past would be mailed as news.
            password = seed.create_users()
            marketplace = seed.start_marketplace(partners, running.url)

            self.say(
                f"\nThe ORAS demo is running at {running.url}/\n\nSign in with the password {password} as:"
            )
            for name, role in seed.USERS.items():
                self.say(f"  {name:<9}{role}")
            self.say("\nThen look up:")
            for story in STORIES:
                self.say(f"  {story.email:<24}{story.title}")
            self.say(f"\nAn example marketplace, where `steady` can bring their reputation: {marketplace}/")
            self.say(f"\nThe demo's data is in {settings.ORAS_DATA_DIR}. Ctrl-C stops it.")
            running.serve_forever()

    def say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
