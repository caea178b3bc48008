from importlib import import_module

from django.apps import AppConfig


class AggregationConfig(AppConfig):
    name = "aggregation"
    verbose_name = "Scoring"

    def ready(self) -> None:
        import_module("aggregation.receivers")
