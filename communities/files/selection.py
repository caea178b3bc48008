"""Deciding which rows of a feedback file are not to be imported.

A row is left out if --only or --skip excludes it, if a column marks it as spam, deleted or unapproved, or if
a consent column says no.
"""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from communities.feedback.records import MAX_VALUE, canonical
from communities.files.cells.column import TRUTH
from communities.files.formats.table import BrokenRow, Line
from communities.files.layout import Layout
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions
from communities.files.recognition.advice import headers_sentence
from communities.files.recognition.vocabulary import concepts

Rule = Callable[[str], str]
"""A function from a cell (stripped, in lower case) to the cause for leaving its row out, or "" to keep it."""

_NOTES = {
    "filtered": gettext_noop("Rows are left out by --only or --skip on %(column)s"),
    "no_consent": gettext_noop("Rows are left out because %(column)s says no"),
    "spam": gettext_noop("Rows that %(column)s marks as spam are left out"),
    "trash": gettext_noop("Rows that %(column)s marks as trash are left out"),
    "deleted": gettext_noop("Rows that %(column)s marks as deleted are left out"),
    "unapproved": gettext_noop("Rows that %(column)s marks as unapproved are left out"),
}
_STATUSES = {
    "spam": "spam, junk, marked as spam",
    "trash": "trash, trashed, post trashed",
    "deleted": "deleted, removed",
    "unapproved": "unapproved, not approved, disapproved, rejected, declined, pending, pending approval, "
    "pending moderation, awaiting approval, awaiting moderation, in moderation, hold, unpublished, "
    "not published, hidden, draft",
}
_CAUSES = {status: cause for cause, statuses in _STATUSES.items() for status in statuses.split(", ")}
_NO = {word for word, truth in TRUTH.items() if not truth} | {"nein", "non", "não", "nee", "falsch", "faux"}
_YES = {word for word, truth in TRUTH.items() if truth} | {
    "ja",
    "oui",
    "sí",
    "si",
    "sim",
    "wahr",
    "vrai",
    "x",
}
_REFUSED = _NO | {"declined", "denied", "refused", "withdrawn", "revoked", "not given", "opted out"}


class RowSelection:
    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._labels, self._retracted = layout.labels, layout.places.get("retracted")
        only, skip = _conditions(layout, "only", options.only), _conditions(layout, "skip", options.skip)
        self._rules = [(place, _filter(values, keep=True)) for place, values in only.items()]
        self._rules += [(place, _filter(values, keep=False)) for place, values in skip.items()]
        for place, header in enumerate(layout.named):
            found = concepts(header) - {"review", "comment", "rating"}
            if "consent" in found and found <= {"consent", "ratee", "business", "user", "created", "status"}:
                self._rules.append((place, lambda cell: "no_consent" if cell in _REFUSED else ""))
            # With --only on a column of marks, the user has said which of them to take.
            elif place not in (*only, *layout.places.values()) and (rule := _moderation_rule(found)):
                self._rules.append((place, rule))
        self.places = {place for place, _rule in self._rules}
        self.active = bool(self._rules)

    def cause(self, cells: list[str]) -> str:
        """Return why a row is left out, as a key of `_NOTES`, or "" if it is kept."""
        return self._judge(cells)[0]

    def count(self, block: list[Line], log: ReadLog) -> Iterator[str]:
        """Yield the cause, such as "spam", for each left-out row of `block`, and count it in `log`."""
        for line, cells in block:
            cause, place = self._judge(cells)
            if cause:
                log.count(_NOTES[cause], line, column=repr(self._labels[place]))
                yield cause

    def _judge(self, cells: list[str]) -> tuple[str, int]:
        if cells and type(cells[0]) is BrokenRow:
            return "", 0
        for place, rule in self._rules:
            if cause := rule(_cell(cells, place)):
                # A retraction must get through, whatever its status, since it removes a stored rating.
                retraction = self._retracted is not None and TRUTH.get(_cell(cells, self._retracted))
                return "" if retraction and cause != "filtered" else cause, place
        return "", 0


def _cell(cells: list[str], place: int) -> str:
    return cells[place].strip().lower() if place < len(cells) else ""


def _conditions(layout: Layout, option: str, conditions: tuple[str, ...]) -> dict[int, set[str]]:
    """Parse the COLUMN=VALUE conditions of --only or --skip into the values for each column's index.

    COLUMN is a header, a field or a position.
    """
    positions = {f"#{place + 1}": place for place in range(len(layout.labels))} | layout.places
    values: dict[int, set[str]] = {}
    for condition in conditions:
        column, equals, value = map(str.strip, condition.partition("="))
        if not equals:
            problem = _("--%(option)s takes COLUMN=VALUE, not %(given)s.")
            raise FileError(problem % {"option": option, "given": repr(condition)}, option)
        found = layout.find(column) or ([positions[column]] if column in positions else [])
        if not found:
            problem = _("--%(option)s names the column %(column)s.") % {
                "option": option,
                "column": repr(column),
            }
            raise FileError(" ".join([problem, headers_sentence(layout.named)]), option)
        values.setdefault(found[0], set()).add(_comparable(value))
    return values


def _comparable(text: str) -> str:
    return canonical(text) if len(text) <= MAX_VALUE else text.casefold()


def _filter(values: set[str], *, keep: bool) -> Rule:
    return lambda cell: "" if (_comparable(cell) in values) == keep else "filtered"


def _moderation_rule(found: frozenset[str]) -> Rule | None:
    """Return a function that tells from a cell of a moderation column whether its row must be left out.

    `found` has the standard terms for the column's header, such as "status" or "spam". Returns None if the
    column is not about moderation.
    """
    if found and found <= {"status", "approved", "published"}:
        is_flag = found != {"status"}
        return lambda cell: (
            "unapproved"
            if is_flag and cell in _NO
            else _CAUSES.get(cell.replace("_", " ").replace("-", " "), "")
        )
    for concept, cause in (
        ("spam", "spam"),
        ("trash", "trash"),
        ("deleted", "deleted"),
        ("hidden", "unapproved"),
    ):
        if found - {"time"} == {concept}:
            return _flag_rule(cause, dated="time" in found)
    return None


def _flag_rule(cause: str, *, dated: bool) -> Rule:
    """Build a function that returns `cause` for a cell that flags its row, as spam for example, or else "".

    In a yes/no column, a yes flags the row. In a `dated` column such as `deleted_at`, any date does, except
    MySQL's 0000-00-00.
    """
    if dated:
        return lambda cell: cause if set(cell) & set("123456789") else ""
    return lambda cell: cause if cell in _YES or cell in _CAUSES else ""
