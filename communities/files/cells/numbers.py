"""Numbers with either decimal mark, and amounts of money."""

import re
from collections.abc import Sequence
from functools import lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.files.cells.column import BLANKS, Column, Read, shapes
from communities.files.formats.table import Number
from communities.files.options import FileError, ReadOptions
from communities.files.report import Report
from communities.records import MAX_VALUE, BadRecord, as_number

_SIGNS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"}
    | dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
) | {full_width: full_width - 0xFEE0 for full_width in range(0xFF01, 0xFF5F)}
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Most numbers: no sign, no groups, and not the three decimals that could be a group.
_PLAIN = re.compile(r"[0-9]{1,15}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,20}))?")
_MARKS = {".": "point", ",": "comma"}
_GROUPED = (
    r"[+-]?(?:[1-9]\d{{0,2}}(?:[{group} ']\d{{2,3}})*[{group} ']\d{{3}}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
)
_SPELLINGS = {
    "point": (re.compile(_GROUPED.format(group=",", mark="."), re.ASCII), str.maketrans("", "", ", '")),
    "comma": (re.compile(_GROUPED.format(group=".", mark=","), re.ASCII), str.maketrans(",", ".", ". '")),
}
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


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_SIGNS)).strip()


def _plain(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if cell else None


def _reading(text: str, mark: str) -> str | None:
    """`text` in plain notation, if it is a number with this decimal mark."""
    pattern, table = _SPELLINGS[mark]
    if pattern.fullmatch(text) and as_number(number := text.translate(table)) is not None:
        return number
    return None


class Numbers(Column):
    """Only a number such as 1.234 has two readings. The option or the rest of its column picks one."""

    def __init__(self, field: str, label: str, options: ReadOptions, report: Report) -> None:
        super().__init__(field, label, options, report)
        self._mark = options.decimal
        self._shown: dict[str, int] = {}
        self._open: tuple[int, str] | None = None

    def observe(self, cell: str, line: int) -> None:
        if cell.isdigit() or type(cell) is Number:
            return
        if plain := _PLAIN.fullmatch(cell):
            self._shown.setdefault(_MARKS[plain[1]], line)
        elif len(text := tidy(cell)) <= MAX_VALUE:
            self.weigh(text, line)

    def weigh(self, text: str, line: int) -> None:
        if _EITHER.fullmatch(text):
            self._open = self._open or (line, text)
        elif "." in text or "," in text:
            for mark in _SPELLINGS:
                if mark not in self._shown and _reading(text, mark):
                    self._shown[mark] = line

    def settle(self) -> None:
        if self._mark or not self._open:
            return
        line, text = self._open
        if len(self._shown) != 1:
            message = (
                _(
                    "Line %(line)s: %(text)s has two readings, and the column %(column)s uses both decimal "
                    "marks. Give --decimal point or --decimal comma."
                )
                if self._shown
                else _(
                    "Line %(line)s: %(text)s has two readings, and the column %(column)s does not show its "
                    "decimal mark. Give --decimal point or --decimal comma."
                )
            )
            raise FileError(message % {"line": line, "text": text, "column": repr(self.label)}, "decimal")
        [(self._mark, shown)] = self._shown.items()
        note = (
            _(
                "In %(column)s the decimal mark is a point, as line %(shown)s shows, so %(text)s on "
                "line %(line)s is %(number)s."
            )
            if self._mark == "point"
            else _(
                "In %(column)s the decimal mark is a comma, as line %(shown)s shows, so %(text)s on "
                "line %(line)s is %(number)s."
            )
        )
        values = {"shown": shown, "text": text, "line": line, "number": self.number(text)}
        self.report.note(note % {"column": repr(self.label), **values})

    def number(self, text: str) -> str | None:
        if len(text) > MAX_VALUE:
            return None
        if _PLAIN.fullmatch(text):
            return text.replace(",", ".")
        if _EITHER.fullmatch(text):
            return _reading(text, self._mark)
        return text if as_number(text) is not None else _reading(text, "point") or _reading(text, "comma")

    def read(self, cell: str) -> object:
        if _PLAIN.fullmatch(cell):
            return _plain(cell)
        if type(cell) is Number:
            return cell
        text = tidy(cell)
        return "" if text in BLANKS else self.number(text) or text

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        for shape in shapes(cells) - {""}:
            plain = _PLAIN.fullmatch(shape)
            if not plain or (plain[1] and _MARKS[plain[1]] not in self._shown):
                return None
        return _plain


class Amounts(Numbers):
    """Reads to the amount and the currency that its symbol names, if it names only one."""

    def weigh(self, text: str, line: int) -> None:
        text, currency, symbol = _split(text)
        super().weigh(text, line)
        if symbol and not currency:
            self.report.count(_SETS_NONE, line, column=repr(self.label), symbol=symbol)

    def read(self, cell: str) -> tuple[object, str]:
        if _PLAIN.fullmatch(cell):
            return _plain(cell), ""
        text = tidy(cell)
        if type(cell) is Number or len(text) > MAX_VALUE:
            return cell, ""
        if text in BLANKS:
            return "", ""
        digits, currency, _symbol = _split(text)
        number = self.number(digits)
        if number is None:
            raise BadRecord(self.field, _("%(text)s is not an amount") % {"text": repr(text)})
        return number, currency

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        return (lambda cell: (_plain(cell), None)) if super().shortcut(cells) else None


def currency_code(text: str) -> str:
    return _SYMBOLS.get(text.strip().lower(), text)


def _split(text: str) -> tuple[str, str, str]:
    """The number, the currency and any shared symbol. Text with other words in it comes back whole."""
    match = None if as_number(text) is not None else _MONEY.fullmatch(text)
    if match and (units := _units(match[2], match[4])):
        return match[1] + match[3], *units
    return text, "", ""


@lru_cache(maxsize=64)
def _units(*beside: str) -> tuple[str, str] | None:
    """The currency and any shared symbol in the words beside a number, if that is all they hold."""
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
