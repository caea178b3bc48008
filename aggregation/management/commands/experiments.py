import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.lab.experiments import EXPERIMENTS
from aggregation.lab.report import Comparison, ExperimentResult
from communities.management.base import QuickCommand


class Command(QuickCommand):
    help = "Rerun the source papers' experiments, and print our figures beside theirs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(EXPERIMENTS)}"
        )
        parser.add_argument("--plots", type=Path, metavar="DIR", help="draw NAME.png into this folder")
        parser.add_argument("--json", action="store_true", help="print one JSON value")

    def handle(self, *args: str, names: list[str], plots: Path | None, **options: Any) -> None:
        if unknown := [name for name in names if name not in EXPERIMENTS]:
            raise CommandError(
                f"No experiment is named {unknown[0]!r}. Choose from {', '.join(EXPERIMENTS)}."
            )
        draw = _plotter(Path(plots)) if plots else None
        results = {}
        for name in names or EXPERIMENTS:
            title, report = EXPERIMENTS[name].title, EXPERIMENTS[name].run()
            results[name] = {"title": title, "findings": [_as_json(each) for each in report.findings]}
            if not options["json"]:
                self.stdout.write("\n".join([f"{name}: {title}", *map(_as_line, report.findings), "", ""]))
            if draw:
                draw(name, report)
        if options["json"]:
            self.stdout.write(json.dumps(results, indent=2, allow_nan=False))


def _plotter(folder: Path) -> Callable[[str, ExperimentResult], None]:
    try:
        from aggregation.lab.plots import draw
    except ImportError as error:
        raise CommandError(f"--plots needs matplotlib; install oras-portal[plot]. ({error})") from error

    def save(name: str, report: ExperimentResult) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draw(report, folder / f"{name}.png")
        except OSError as error:
            raise CommandError(f"Cannot write plots to {folder}: {error.strerror}.") from error

    return save


def _as_json(finding: Comparison) -> dict[str, Any]:
    return {
        "what": finding.what,
        "paper": finding.paper,
        "ours": None if math.isnan(finding.ours) else float(finding.ours),
        "accepted": [round(finding.low, 9), round(finding.high, 9)],
        "agrees": finding.agrees,
    }


def _as_line(finding: Comparison) -> str:
    verdict = "agrees" if finding.agrees else "DOES NOT REPRODUCE"
    return f"  {finding.what:<66} paper {finding.paper:<18} ours {round(finding.ours, 9):<9.4g} {verdict}"
