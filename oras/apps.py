from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class OrasConfig(AppConfig):
    name = "oras"
    verbose_name = _("People and keys")

    def ready(self) -> None:
        import_module("oras.celery")
        import_module("oras.users.sign_in")
        if settings.ORAS_METRICS_TOKEN:
            import_module("oras.monitoring.metrics").count_in_files()
