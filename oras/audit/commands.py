"""Auditing the commands that change something. Arguments are left out, since they may name people."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import django
from django.utils.translation import gettext as _

AUDITED = {"changepassword", "createsuperuser", "import_feedback", "rotate_signing_key"}
AUDITED_WITH_SUBCOMMAND = {"community", "imports", "site"}
CHANGES_NOTHING = {"--dry-run", "--help", "-h", "--version"}
RECORDED_OPTIONS = {"--accept-removals", "--distrust"}


@contextmanager
def audited_command(arguments: Sequence[str]) -> Iterator[None]:
    """Run a command in this block. If it succeeds and has not described itself, it is recorded by name."""
    if not (name := _recorded_name(arguments)):
        yield
        return
    django.setup()  # The command line calls this before Django has loaded the models.
    from communities.models import Community
    from oras.audit.log import audit, entries_written

    with entries_written() as written:
        yield
    if not written:
        slugs = set(Community.objects.values_list("slug", flat=True))
        community = next((each for each in arguments[len(name.split()) :] if each in slugs), "")
        options = sorted(RECORDED_OPTIONS.intersection(arguments))
        audit(None, _("Ran “%s”") % " ".join([name, *options]), community)


def _recorded_name(arguments: Sequence[str]) -> str:
    """The command and its subcommand, or nothing where it is not audited."""
    if not arguments or CHANGES_NOTHING.intersection(arguments):
        return ""
    command, *rest = arguments
    if command in AUDITED_WITH_SUBCOMMAND:
        subcommand = next((each for each in rest if re.fullmatch("[a-z][a-z-]+", each)), "list")
        return "" if subcommand == "list" else f"{command} {subcommand}"
    return command if command in AUDITED or "--accept-removals" in rest else ""
