"""Parsing amounts of money, such as "€12,50" or "12.50 USD", into a number and a currency code."""

import re
from collections.abc import Sequence
from functools import lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_VALUE, BadRecord, as_number
from communities.files.cells.column import BLANKS, Read
from communities.files.cells.numbers import PLAIN, Numbers, plain_number, tidy
from communities.files.formats.table import NumberCell

_MONEY = re.compile(r"([+-]?)([^\d.,+-]*(?:(?<=[a-z])\.)?) *([+-]?[\d.,](?:[\d., ']*\d)?)(?:[.,]-+)? *(\D*)")
_CODE = re.compile(r"[A-Z]{3}")
_SYMBOLS = {
    "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "₽": "RUB", "₺": "TRY",
    "₪": "ILS", "₴": "UAH", "₫": "VND", "฿": "THB", "₱": "PHP", "₦": "NGN", "₿": "BTC", "zł": "PLN",
    "kč": "CZK", "us$": "USD", "ca$": "CAD", "a$": "AUD", "au$": "AUD", "nz$": "NZD", "hk$": "HKD",
    "s$": "SGD", "mx$": "MXN", "r$": "BRL", "eur": "EUR", "usd": "USD", "gbp": "GBP", "chf": "CHF",
}  # fmt: skip
_SHARED_SYMBOLS = frozenset({"$", "¥", "￥", "c$", "kr", "fr", "rs", "r"})
_SETS_NONE = gettext_noop("In %(column)s, %(symbol)s stands for several currencies, so it sets none")


class Amounts(Numbers):
    """Reads a column of money as (amount, currency).

    The currency is "" if the cell has no symbol, or one that several currencies share, such as $.
    """

    def weigh(self, text: str, line: int) -> None:
        text, currency, symbol = _split(text)
        super().weigh(text, line)
        if symbol and not currency:
            self.log.count(_SETS_NONE, line, column=repr(self.label), symbol=symbol)

    def read(self, cell: str) -> tuple[object, str]:
        if PLAIN.fullmatch(cell):
            return plain_number(cell), ""
        text = tidy(cell)
        if type(cell) is NumberCell or len(text) > MAX_VALUE:
            return cell, ""
        if text in BLANKS:
            return "", ""
        digits, currency, _symbol = _split(text)
        number = self.number(digits)
        if number is None:
            raise BadRecord(self.field, _("%(text)s is not an amount") % {"text": repr(text)})
        return number, currency

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        return (lambda cell: (plain_number(cell), None)) if super().shortcut(cells) else None


def currency_code(text: str) -> str:
    return _SYMBOLS.get(text.strip().lower(), text)


def _split(text: str) -> tuple[str, str, str]:
    """Split an amount into (number, currency code, ambiguous symbol).

    "US $12" gives ("12", "USD", ""). "$12" gives ("12", "", "$"), since several currencies use that symbol.
    Text that is not an amount is returned whole, in place of the number.
    """
    match = None if as_number(text) is not None else _MONEY.fullmatch(text)
    if match and (units := _units(match[2], match[4])):
        return match[1] + match[3], *units
    return text, "", ""


@lru_cache(maxsize=64)
def _units(*beside: str) -> tuple[str, str] | None:
    """Find the currency in the text before and after a number, such as "EUR" or "$".

    Return (currency code, ambiguous symbol), of which either may be "". Return None if the text has words
    that are no currency.
    """
    currency = shared = ""
    for unit in filter(None, (words.replace(" ", "").rstrip(".") for words in beside)):
        if unit.lower() in _SHARED_SYMBOLS:
            shared = unit
            continue
        code = _SYMBOLS.get(unit.lower(), unit.removesuffix("$"))
        if not _CODE.fullmatch(code) or currency not in ("", code):
            return None
        currency = code
    return currency, shared
