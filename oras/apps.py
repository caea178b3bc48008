from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class OrasConfig(AppConfig):
    name = "oras"
    verbose_name = _("People and keys")

    def ready(self) -> None:
        import_module("oras.celery")
        for receivers in (
            "audit.log",
            "mail.notifications",
            "runtime.pooling",
            "sites.auth_time",
            "sites.grants",
            "users.addresses",
            "users.approval",
            "users.two_factor",
        ):
            import_module(f"oras.{receivers}")
        if settings.ORAS_METRICS_TOKEN:
            import_module("oras.monitoring.metrics").count_in_files()
