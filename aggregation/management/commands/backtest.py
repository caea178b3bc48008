import csv
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.lab.backtest import Predictions, predict, summarise
from aggregation.lab.console import LabCommand, add_model_argument, figure, models_asked
from aggregation.lab.file_history import FileHistory
from aggregation.lab.portability import FEW_RATINGS, portability, split_by_rater
from aggregation.scoring.ratings import Ints

MOST_PARTS = 20
_PREDICTORS = {
    "local_score": "score, this community alone",
    "global_score": "global score",
    "local_verdict": "verdict, this community alone",
    "verdict": "verdict",
}


class Command(LabCommand):
    help = "Predict the last 15% of a file's ratings from earlier ones, with each model and the verdict."
    simulates = False

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "others",
            nargs="*",
            metavar="OTHER",
            help="other communities' feedback on the same ratee ids, to test whether it helps; "
            "--scale may list one scale for each file, as in stars,ebay",
        )
        parser.add_argument(
            "--split",
            metavar="SHARES",
            help="test the same on FILE alone, with its raters split into communities, as in 80,15,5",
        )
        add_model_argument(parser)
        parser.add_argument("--personal", action="store_true", help="make each rating's rater the viewer")
        parser.add_argument("--predictions", metavar="OUT", help="write a CSV of row,model,score")
        parser.add_argument("--verdicts", metavar="OUT", help="write a CSV of row,level,chance")

    def handle(self, *args: str, **options: Any) -> None:
        models, files = models_asked(options), [options["file"], *options["others"]]
        shares = None if options["split"] is None else _shares(options["split"])
        if shares and options["others"]:
            raise CommandError("--split makes communities out of one file. Give one file, or no --split.")
        history, *others = self._read_all(files, options)
        outputs = _outputs(options, files)
        predictions = predict(history.ratings, models, personal=options["personal"], verdicts=True)
        for name, path in outputs.items():
            _write(name, path, _lines(name, predictions, history.numbers))
        report = summarise(predictions)
        if shares:
            report["portability"] = portability(split_by_rater(history.ratings, shares))
        elif others:
            report["portability"] = portability([each.ratings for each in (history, *others)])
        if options["json"]:
            self.print_json(report)
        else:
            self._print(report, f" of {files[0]}" if others else "")
            if shares:
                self.stdout.write("\nA split flatters portability: people behave alike in all its parts.")

    def _read_all(self, files: list[str], options: Mapping[str, Any]) -> list[FileHistory]:
        scales = options["scale"].split(",")
        if len(scales) not in (1, len(files)):
            raise CommandError(f"--scale lists {len(scales)} scales. Give one, or one for each file.")
        members: dict[str, int] = {}
        return [
            self.read({**options, "file": file, "scale": scale}, members)
            for file, scale in zip(files, scales * len(files), strict=False)
        ]

    def _print(self, report: Mapping[str, Any], source: str) -> None:
        write = self.stdout.write
        write(f"Tested {report['tested']:,} ratings{source}, of which {report['negatives']:,} are negative.")
        if report["suspect"]:
            write(f"{report['suspect']:,} more look like ballot stuffing, and were not tested.")
        ranked = sorted(report["models"].items(), key=lambda each: -(each[1]["auc"] or 0))
        self._print_figures("model", dict(ranked) | {"(constant)": report["constant"]})
        verdict = report["verdict"]
        write(
            f"\nThe verdict's chance has an AUC of {figure(verdict['chance']['auc'])}, and a log loss of "
            f"{figure(verdict['chance']['log_loss'], '.4f')} against the constant's "
            f"{figure(report['constant']['log_loss'], '.4f')}. "
            f"The forecast's share in it is {verdict['forecast_share']:.0%}."
        )
        self._print_rates("verdict", verdict["levels"])
        if verdict["flags"]:
            write("")
            self._print_rates("flag", verdict["flags"] | {"(needs attention)": verdict["attention"]})
        if found := report.get("portability"):
            write(
                f"\nIn {len(found['communities'])} communities, tested {found['tested']:,} ratings whose "
                f"ratee had under {FEW_RATINGS} in the community at hand.\n{found['negatives']:,} are "
                f"negative. Before {found['known_elsewhere']:,}, the ratee had been rated elsewhere."
            )
            self._print_figures("", {_PREDICTORS[name]: each for name, each in found["predictors"].items()})
            write("")
            self._print_rates("verdict", found["levels"])

    def _print_figures(self, heading: str, figures: Mapping[str, Any]) -> None:
        rows = [
            [
                name,
                figure(each["auc"]),
                "-".join(map(figure, each["auc_interval"] or [None])),
                figure(each["average_precision"]),
                figure(each["brier"]),
                figure(each["no_data"], ".0%"),
            ]
            for name, each in figures.items()
        ]
        self.print_table([heading, "AUC", "90% interval", "average precision", "Brier", "no data"], rows)

    def _print_rates(self, heading: str, levels: Mapping[str, Any]) -> None:
        shares = "share", "negative_share", "share_of_negatives"
        self.print_table(
            [heading, "ratings", "of all ratings", "negative", "of all negatives"],
            [
                [level, f"{each['ratings']:,}", *(figure(each[key], ".1%") for key in shares)]
                for level, each in levels.items()
            ],
        )


def _shares(text: str) -> list[float]:
    try:
        shares = [float(each) for each in text.split(",")]
    except ValueError:
        shares = []
    if not (2 <= len(shares) <= MOST_PARTS and min(shares) > 0 and math.isfinite(sum(shares))):
        raise CommandError(f"--split must be 2 to {MOST_PARTS} positive numbers, as in 80,15,5.")
    return shares


def _outputs(options: Mapping[str, Any], files: list[str]) -> dict[str, Path]:
    """Return the files to write, by option. None of them may overwrite an input or another output."""
    outputs: dict[str, Path] = {}
    for name in "predictions", "verdicts":
        if options[name]:
            path = Path(options[name])
            if path.exists() and any(map(path.samefile, files)):
                raise CommandError(f"--{name} names the file that is being tested. Choose another.")
            if path.resolve() in map(Path.resolve, outputs.values()):
                raise CommandError("--predictions and --verdicts name the same file. Choose another.")
            outputs[name] = path
    return outputs


def _lines(name: str, predictions: Predictions, numbers: Ints) -> Iterator[tuple[object, ...]]:
    tested = numbers[predictions.rows].tolist()
    if name == "verdicts":
        yield "row", "level", "chance"
        for number, verdict in zip(tested, predictions.verdicts, strict=True):
            yield number, verdict.level, verdict.chance
    else:
        yield "row", "model", "score"
        for place, number in enumerate(tested):
            yield from ((number, model, float(each[place])) for model, each in predictions.scores.items())


def _write(name: str, path: Path, lines: Iterable[tuple[object, ...]]) -> None:
    try:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(lines)
    except OSError as error:
        raise CommandError(f"Cannot write {name} to {path}: {error.strerror}.") from error
