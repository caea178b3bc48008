from typing import Any

from django.core.management.base import CommandError, CommandParser

from aggregation.lab.attacks import ATTACKS, NoTargets, run_attacks
from aggregation.lab.console import LabCommand, add_model_argument, figure, models_asked


class Command(LabCommand):
    help = "Add invented ratings to a history in memory, and show how far each model's scores move."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add_model_argument(parser)
        parser.add_argument(
            "--attack", action="append", choices=ATTACKS, help="may be repeated; default: all"
        )

    def handle(self, *args: str, **options: Any) -> None:
        models = models_asked(options)
        history = self.simulate(options) if options["file"] is None else self.read(options)
        try:
            results = run_attacks(history.ratings, models, options["attack"] or ATTACKS)
        except NoTargets as error:
            raise CommandError(str(error)) from error
        if options["json"]:
            self.print_json(results)
            return
        self.print_table(
            ["mean shift", *models],
            [
                [name, *(figure(each["models"][model]["shift"], "+z.3f") for model in models)]
                for name, each in results.items()
            ],
        )
        self.stdout.write("\n".join(["", *(f"{name}: {each['title']}." for name, each in results.items())]))
