from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from oras.models import User
from oras.runtime.key_checks import check_keys_at_start
from oras.runtime.processes import portal


class Command(BaseCommand):
    help = "Migrate, then run the web server, a worker and the scheduler until stopped."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, help="Default: 8000, or any free port if that is taken.")
        parser.add_argument("--host", default="127.0.0.1", help="The address to listen on.")

    def handle(self, *, host: str, port: int | None, **options: Any) -> None:
        with portal(host, port) as running:
            call_command("migrate", verbosity=0)
            check_keys_at_start()
            running.start()
            self.stdout.write(f"ORAS is running at {running.url}/ (Ctrl-C stops it)")
            if not User.objects.filter(is_superuser=True).exists():
                self.stdout.write("It has no admin yet. Make one with the `createsuperuser` command.")
            self.stdout.flush()
            running.serve_forever()
