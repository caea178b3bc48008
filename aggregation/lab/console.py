"""The base class and the output helpers of the lab's management commands."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils import translation

from aggregation.lab.backtest import chosen_models
from aggregation.lab.file_history import FileHistory, read_history
from aggregation.lab.market import Market, market
from aggregation.scoring import MODELS
from communities.files import FileError, add_read_arguments, read_options
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import parse_scale
from communities.management.base import QuickCommand


class LabCommand(QuickCommand):
    simulates = True
    """Whether the command's FILE argument is optional. Without a file, a simulated community is used."""

    def add_arguments(self, parser: CommandParser) -> None:
        if self.simulates:
            parser.add_argument("file", nargs="?", metavar="FILE", help="default: a simulated community")
        else:
            parser.add_argument("file", metavar="FILE", help="a community's feedback")
        parser.add_argument(
            "--scale",
            required=not self.simulates,
            help="ebay, stars, thumbs or MIN..MAX, as in --scale=-10..10",
        )
        add_read_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print one JSON value")

    def execute(self, *args: Any, **options: Any) -> Any:
        with translation.override(None):  # Reports are English, whatever the portal's language.
            return super().execute(*args, **options)

    def read(self, options: Mapping[str, Any], members: dict[str, int] | None = None) -> FileHistory:
        if not options["scale"]:
            raise CommandError("A file needs --scale: ebay, stars, thumbs or MIN..MAX.")
        try:
            scale = parse_scale(options["scale"])
        except ValueError as error:
            raise CommandError(str(error)) from error
        matcher = OutcomeMatcher(scale)
        try:
            reading = read_options(options, scale_top=matcher.top, on_scale=matcher.knows)
            history = read_history(Path(options["file"]), scale, reading, members)
        except FileError as error:
            raise CommandError(f"{options['file']}: {error}") from error
        for note in history.notes:
            self.stderr.write(note, style_func=str)
        return history

    def simulate(self, options: Mapping[str, Any]) -> Market:
        if options["scale"] or options["columns"]:
            raise CommandError("--scale and --columns describe a FILE, and none is given.")
        return market()

    def print_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, indent=2, allow_nan=False))

    def print_table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        for name, *cells in (header, *rows):
            self.stdout.write("  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))


def add_model_argument(parser: CommandParser) -> None:
    parser.add_argument(
        "--model", action="append", metavar="NAME", help="may be repeated; default: all that can answer"
    )


def models_asked(options: Mapping[str, Any]) -> list[str]:
    if unknown := [name for name in options["model"] or () if name not in MODELS]:
        raise CommandError(f"No model is named {unknown[0]!r}. Choose from {', '.join(MODELS)}.")
    return chosen_models(options["model"], personal=options.get("personal", False))


def figure(value: float | None, style: str = ".3f") -> str:
    return "-" if value is None else format(value, style)
