from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from oras.runtime.key_checks import check_keys_at_start
from oras.runtime.processes import portal
from oras.users.first_admin import has_admin, new_link_path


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
            lines = [f"ORAS is running at {running.url}/ (Ctrl-C stops it)"]
            if not has_admin():
                lines.append("It has no admin yet. To become its admin, open this link within an hour:")
                lines.append(f"  {settings.ORAS_BASE_URL or running.url}{new_link_path()}")
            self.stdout.write("\n".join(lines))
            self.stdout.flush()
            running.serve_forever()
