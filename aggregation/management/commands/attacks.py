from collections.abc import Mapping, Sequence
from typing import Any, get_args

from django.core.management.base import CommandError, CommandParser

from aggregation.lab.attacks import ATTACKS, NoTargets, run_attacks, run_staged
from aggregation.lab.console import LabCommand, add_model_argument, figure, models_asked
from aggregation.lab.market import ordinary_market
from aggregation.scoring.verdict import Level


class Command(LabCommand):
    help = "Add invented ratings to a history in memory, and show how far the scores and the verdict move."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add_model_argument(parser)
        parser.add_argument(
            "--attack", action="append", choices=ATTACKS, help="may be repeated; default: all"
        )
        parser.add_argument(
            "--staged", action="store_true", help="judge invented sellers with clear-cut records instead"
        )

    def handle(self, *args: str, **options: Any) -> None:
        models, simulated = models_asked(options), options["file"] is None
        if options["staged"] and (options["attack"] or options["model"]):
            raise CommandError("--staged shows the verdict alone. Leave out --attack and --model.")
        history = self.simulate(options) if simulated else self.read(options)
        if options["staged"]:
            results = run_staged(ordinary_market() if simulated else history.ratings)
        else:
            try:
                results = run_attacks(history.ratings, models, options["attack"] or ATTACKS)
            except NoTargets as error:
                raise CommandError(str(error)) from error
        if options["json"]:
            self.print_json(results)
            return
        if options["staged"]:
            self._print_staged(results)
        else:
            self._print_attacks(results, models)
        self.stdout.write("\n".join(["", *(f"{name}: {each['title']}." for name, each in results.items())]))

    def _print_attacks(self, results: Mapping[str, Any], models: Sequence[str]) -> None:
        self.print_table(
            ["mean shift", *models],
            [
                [name, *(figure(each["models"][model]["shift"], "+z.3f") for model in models)]
                for name, each in results.items()
            ],
        )
        self.stdout.write("")
        rows = []
        for name, each in results.items():
            before, after = each["verdict"]["levels_before"], each["verdict"]["levels_after"]
            levels = [f"{before.get(level, 0)} to {after.get(level, 0)}" for level in get_args(Level)]
            rows.append([name, figure(each["verdict"]["shift"], "+z.3f"), *levels])
        self.print_table(["verdict", "shift of the chance", *get_args(Level)], rows)

    def _print_staged(self, results: Mapping[str, Any]) -> None:
        rows = [
            [
                name,
                each["level"],
                figure(each["chance"]),
                "yes" if each["right"] else "NO",
                ", ".join(each["flags"]),
            ]
            for name, each in results.items()
        ]
        self.print_table(["record", "verdict", "chance", "as expected", "flags"], rows)
