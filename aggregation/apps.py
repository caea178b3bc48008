from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext, gettext_lazy, ngettext

from aggregation.scoring import language


class AggregationConfig(AppConfig):
    name = "aggregation"
    verbose_name = gettext_lazy("Scoring")

    def ready(self) -> None:
        # Django takes microseconds for each sentence, which an English portal need not spend on a look-up.
        if settings.LANGUAGE_CODE != "en":
            language.install(language.Translator(gettext, ngettext))
        import_module("aggregation.receivers")
