"""A portal in German, with a catalog that needs no gettext binaries."""

from contextlib import contextmanager
from unittest.mock import patch

from django.utils import translation
from django.utils.translation import trans_real


@contextmanager
def in_german(catalog):
    """Yields a mock that records each look-up."""
    german = trans_real.translation("de")
    with (
        translation.override("de"),
        patch.object(german, "gettext", side_effect=lambda text: catalog.get(text, text)) as look_up,
    ):
        yield look_up
