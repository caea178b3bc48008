"""A portal in another language, without compiled catalogs."""

from contextlib import contextmanager
from unittest.mock import Mock, patch

from django.apps import apps
from django.test import override_settings
from django.utils.translation.trans_real import DjangoTranslation

from aggregation.scoring import language


@contextmanager
def translated(catalog=None):
    """Without a catalog, every message is put in «quotes». Yields a mock that records each one asked for."""

    def translate(text):
        return f"«{text.split(chr(4))[-1]}»" if catalog is None else catalog.get(text, text)

    gettext = Mock(side_effect=translate)
    with (
        override_settings(LANGUAGE_CODE="en-gb"),
        patch.object(DjangoTranslation, "gettext", gettext),
        patch.object(DjangoTranslation, "ngettext", lambda _, one, many, n: gettext(one if n == 1 else many)),
    ):
        apps.get_app_config("aggregation").ready()
        try:
            yield gettext
        finally:
            language.install(language.ENGLISH)
