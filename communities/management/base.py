"""The base class for management commands that skip Django's system checks, to start quickly."""

from argparse import SUPPRESS
from typing import Any

from django.core.management.base import BaseCommand, CommandParser


class QuickCommand(BaseCommand):
    """A command that skips Django's system checks, which take a second because they import every page."""

    requires_system_checks = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        # Django would refuse this option here, and scripts may still pass it.
        parser.add_argument("--skip-checks", action="store_true", help=SUPPRESS)
        return parser
