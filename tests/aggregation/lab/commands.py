from importlib import import_module
from io import StringIO

from django.conf import settings
from django.core.management import call_command


def run_command(name, *arguments):
    """Standard output and standard error."""
    if not settings.configured:
        settings.configure()
    output, errors = StringIO(), StringIO()
    command = import_module(f"aggregation.management.commands.{name}").Command()
    call_command(command, *map(str, arguments), stdout=output, stderr=errors)
    return output.getvalue(), errors.getvalue()
