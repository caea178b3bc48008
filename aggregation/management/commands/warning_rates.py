from typing import Any

from aggregation.lab.console import LabCommand, figure
from aggregation.lab.warning_rates import CODES, warning_rates


class Command(LabCommand):
    help = "Show how often each warning is raised before a negative rating, and before a positive one."

    def handle(self, *args: str, **options: Any) -> None:
        if options["file"] is None:
            simulated = self.simulate(options)
            rates = warning_rates(simulated.ratings, simulated.venue)
        else:
            rates = warning_rates(self.read(options).ratings)
        if options["json"]:
            self.print_json(rates)
            return
        self.print_table(
            ["warning", "first 85%: before negative", "positive", "last 15%: before negative", "positive"],
            [
                [
                    code,
                    *(
                        figure(rate, ".1%")
                        for part in rates.values()
                        for rate in part["warnings"][code].values()
                    ),
                ]
                for code in CODES
            ],
        )
