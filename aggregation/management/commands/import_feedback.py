import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from tqdm import tqdm

from aggregation.management.community_argument import community_named
from aggregation.passes import finish_pass
from communities.files import BadRow, FeedbackFile, FileError, add_read_arguments, read_options
from communities.imports.importing import import_file, options_for


class Command(BaseCommand):
    help = "Import a file of feedback: CSV, TSV, XLSX, JSON or JSON Lines."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--consent-attested",
            action="store_true",
            help="You attest that every ratee in the file consents.",
        )
        add_read_arguments(parser)
        parser.add_argument("--dry-run", action="store_true", help="Report what would happen; store nothing.")
        parser.add_argument("--json", action="store_true")

    def handle(self, *, slug: str, file: Path, dry_run: bool, **options: Any) -> None:
        if not options["consent_attested"]:
            raise CommandError(
                "Feedback may be imported only about people who consent. If every ratee in this file does, "
                "say so with --consent-attested."
            )
        community = community_named(slug)
        try:
            # `disable=None` draws a bar only on a terminal.
            with tqdm(desc="Checking", total=100, unit="%", disable=None, leave=False) as checking:
                rows = FeedbackFile(
                    file,
                    options_for(community, read_options(options)),
                    lambda share: checking.update(int(100 * share) - checking.n),
                )
            with tqdm(desc="Importing", total=rows.total, unit=" rows", disable=None, leave=False) as bar:

                def tell(row: BadRow) -> None:
                    bar.clear()
                    self.stderr.write(f"Line {row.line}, {row.column or 'whole row'}: {row.cause}", str)

                report = import_file(
                    community,
                    rows,
                    dry_run=dry_run,
                    on_bad_row=tell,
                    on_progress=lambda done: bar.update(done - bar.n),
                )
        except FileError as error:
            raise CommandError(error) from None
        if not dry_run:
            finish_pass(community.pk)

        if options["json"]:
            self.stdout.write(json.dumps(report.as_json()))
        else:
            for line in report.lines():
                self.stdout.write(line)
        if rows.total and report.tally.set_aside == rows.total:
            raise CommandError("No row of the file could be used.")
