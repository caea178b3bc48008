"""Translation hooks. Messages are in English until the application installs a translator.

The functions have the names that xgettext looks for.
"""

from collections.abc import Callable
from typing import NamedTuple


class Translator(NamedTuple):
    gettext: Callable[[str], str]
    ngettext: Callable[[str, str, int], str]


ENGLISH = Translator(str, lambda singular, plural, count: singular if count == 1 else plural)
_translator = ENGLISH


def install(translator: Translator) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translator.ngettext(singular, plural, count)


def gettext_noop(message: str) -> str:
    """Mark a message for extraction without translating it. The code that shows it must call `gettext`."""
    return message
