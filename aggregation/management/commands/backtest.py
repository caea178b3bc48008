import csv
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.lab.backtest import Predictions, predict, summarise
from aggregation.lab.console import LabCommand, add_model_argument, figure, models_asked
from aggregation.scoring.ratings import Ints


class Command(LabCommand):
    help = "Predict the last 15% of a file's ratings from earlier ones, and show how well each model does."
    simulates = False

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add_model_argument(parser)
        parser.add_argument("--personal", action="store_true", help="make each rating's rater the viewer")
        parser.add_argument("--predictions", metavar="OUT", help="write a CSV of row,model,score")

    def handle(self, *args: str, **options: Any) -> None:
        models, history = models_asked(options), self.read(options)
        out = Path(options["predictions"]) if options["predictions"] else None
        if out and out.exists() and out.samefile(options["file"]):
            raise CommandError("--predictions names the file that is being tested. Choose another.")
        predictions = predict(history.ratings, models, personal=options["personal"])
        if out:
            _write(out, predictions, history.numbers)
        result = summarise(predictions)
        if options["json"]:
            self.print_json(result)
            return
        self.stdout.write(
            f"Tested {result['tested']:,} ratings, of which {result['negatives']:,} are negative."
        )
        ranked = sorted(result["models"].items(), key=lambda each: -(each[1]["auc"] or 0))
        self.print_table(
            ["model", "AUC", "average precision", "Brier", "no data"],
            [
                [
                    name,
                    *(figure(each[key]) for key in ("auc", "average_precision", "brier")),
                    figure(each["no_data"], ".0%"),
                ]
                for name, each in ranked
            ],
        )


def _write(path: Path, predictions: Predictions, numbers: Ints) -> None:
    try:
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["row", "model", "score"])
            for place, number in enumerate(numbers[predictions.rows].tolist()):
                writer.writerows(
                    (number, name, float(each[place])) for name, each in predictions.scores.items()
                )
    except OSError as error:
        raise CommandError(f"Cannot write predictions to {path}: {error.strerror}.") from error
