from importlib import import_module

from django.apps import AppConfig


class OrasConfig(AppConfig):
    name = "oras"
    verbose_name = "People and keys"

    def ready(self) -> None:
        import_module("oras.celery")
        import_module("oras.sign_in")
