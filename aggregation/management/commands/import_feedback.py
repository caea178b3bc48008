import json
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from tqdm import tqdm

from aggregation.management.community_argument import community_named
from aggregation.passes import finish_pass
from communities.files import FileError, add_read_arguments, read_options
from communities.imports.importing import import_file
from communities.management.base import QuickCommand


class Command(QuickCommand):
    help = "Import a file of feedback: CSV, TSV, XLSX, XLS, ODS, JSON or JSON Lines, also in a zip or gzip."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("file", type=Path)
        consent = parser.add_mutually_exclusive_group()
        consent.add_argument(
            "--consent-attested",
            action="store_true",
            help="You attest that every ratee in the file consents.",
        )
        consent.add_argument(
            "--invite",
            action="store_true",
            help="Store the ratings hidden, until each person accepts the mail of `invitations send`.",
        )
        add_read_arguments(parser)
        parser.add_argument("--dry-run", action="store_true", help="Report what would happen; store nothing.")
        parser.add_argument("--json", action="store_true")

    def handle(self, *, slug: str, file: Path, dry_run: bool, **options: Any) -> None:
        if not (options["consent_attested"] or options["invite"]):
            raise CommandError(
                "Feedback may be imported only about people who consent. If every ratee in this file does, "
                "say so with --consent-attested. To ask them first, use --invite."
            )
        community = community_named(slug)
        try:
            # `disable=None` draws a bar only on a terminal.
            with tqdm(desc="Importing", total=100, unit="%", disable=None, leave=False) as bar:
                report = import_file(
                    community,
                    file,
                    read_options(options),
                    invite=options["invite"],
                    dry_run=dry_run,
                    on_progress=lambda share: bar.update(int(100 * share) - bar.n),
                )
        except FileError as error:
            raise CommandError(error) from None
        if not dry_run:
            finish_pass(community.pk)

        for problem in report.problems:
            self.stderr.write(problem, str)
        self.stdout.write(json.dumps(report.as_json()) if options["json"] else "\n".join(report.lines()))
        if report.tally.set_aside and report.tally.set_aside == report.rows - sum(report.left_out.values()):
            raise CommandError("No row of the file could be used.")
