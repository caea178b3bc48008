"""The `oras-portal` command, which `manage.py` runs too."""

import io
import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class
from django.db import DatabaseError

from oras import __version__
from oras.monitoring.logs import logging_config
from oras.runtime import tuning
from oras.runtime.datadir import data_dir

USES_THE_KEYS = (
    "community add",
    "import_feedback",
    "imports undo",
    "invitations send",
    "rotate_signing_key",
    "site",
    "sync",
)
"""The commands before which the process checks that it has the portal's secret keys.

With other keys, they would store data that the portal cannot read.
"""


def main() -> None:
    if sys.argv[1:2] == ["version"] or "--version" in sys.argv[1:3]:  # Django would print its own.
        print(__version__)
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "oras.settings")
    tuning.for_bulk_work()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # Users' text must print in any locale.
            stream.reconfigure(errors="backslashreplace")
    if sys.argv[1:2] == ["demo"]:
        _keep_demo_apart()
    try:
        if sys.argv[1:2] == ["partner"]:
            _run_partner()
            return
        settings.INSTALLED_APPS  # noqa: B018 - Load the settings here, since Django would hide their errors.
        if " ".join(sys.argv[1:3]).startswith(USES_THE_KEYS) and {"-h", "--help"}.isdisjoint(sys.argv):
            _check_keys()
        execute_from_command_line()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # As with `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except (DatabaseError, ImproperlyConfigured, OSError) as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(_explain(error))


def _check_keys() -> None:
    django.setup()
    from oras.runtime.key_checks import check_recorded_keys

    check_recorded_keys()


def _run_partner() -> None:
    """Run the `partner` command with minimal settings: no data directory, keys or database.

    That command runs on a community's own machine, where no portal is installed.
    """
    settings.configure(
        LOGGING=logging_config(),
        TIME_ZONE="UTC",
        LANGUAGE_CODE=os.environ.get("ORAS_LANGUAGE", "en"),
        LOCALE_PATHS=[data_dir() / "locale"] if "ORAS_LANGUAGE" in os.environ else [],
    )
    django.setup()
    load_command_class("communities", "partner").run_from_argv(sys.argv)


def _keep_demo_apart() -> None:
    """Give the demo its own data directory and variables, before Django reads the settings."""
    folder = data_dir() / "demo"
    for name in [name for name in os.environ if name.startswith("ORAS_")]:
        del os.environ[name]
    os.environ.update(ORAS_DATA_DIR=str(folder), ORAS_DEMO="true", ORAS_TICK_SECONDS="2")


def _explain(error: Exception) -> str:
    if not isinstance(error, DatabaseError):
        return f"Error: {error}"
    from oras.monitoring.health import is_migrated

    try:
        if sys.argv[1] not in ("migrate", "backup", "restore") and not is_migrated():
            return "Error: the database is not prepared. Run the `migrate` command first."
    except DatabaseError:
        pass
    return f"Database error: {error}"
