"""Reading the column of a feedback file that says who gave each rating.

Placeholders ("Anonymous") and masked names ("n***1") are read as empty, since many people share them.
"""

from collections.abc import Sequence

from django.utils.translation import gettext_noop

from communities.files.cells.column import NULLS, Read
from communities.files.cells.ids import SCORE_DROPPED, Ids
from communities.files.cells.names import is_masked, without_score

_NO_RATER = gettext_noop("In %(column)s, a placeholder such as “Anonymous” names no reviewer")
_MASKED = gettext_noop("In %(column)s, a masked name such as “n***1” names no reviewer")

# What marketplaces show in place of a name: an adjective, a noun, or both, as in "Inactive Etsy Member".
_ABSENT = "anonymous anon deleted removed unknown private hidden inactive deactivated suspended redacted"
_GENERIC = (
    "a former verified registered guest google facebook amazon kindle etsy ebay airbnb yelp tripadvisor"
)
_GENERIC += " trustpilot aliexpress walmart flipkart steam"
_NOUNS = ("user", "member", "customer", "buyer", "reviewer", "shopper", "guest", "account", "traveler")
_OTHERS = (
    *("sign in with apple user", "no name", "not provided", "name withheld", "null", "none", "-", "--", "?"),
    *("anonym", "anonyme", "anónimo", "anônimo", "anonimo", "anoniem", "аноним", "匿名", "gast", "kunde"),
    *("amazon kunde", "cliente amazon", "client d'amazon", "cliente de amazon", "gelöschter nutzer"),
)
_PLACEHOLDERS = frozenset(
    gap.join(phrase.split())
    for phrase in (
        *(*_ABSENT.split(), *_NOUNS, *_OTHERS),
        *(f"{word} {noun}" for word in f"{_ABSENT} {_GENERIC}".split() for noun in _NOUNS),
        *(
            f"{word} {site} {noun}"
            for word in ("a", "an", "inactive", "former")
            for site in _GENERIC.split()
            for noun in _NOUNS
        ),
    )
    for gap in " _-"
)


def names_nobody(name: str) -> bool:
    """Whether a name identifies nobody: it is a placeholder such as "Anonymous", or is masked."""
    name = without_score(name)
    return name.lower().strip("[]()<>") in _PLACEHOLDERS or is_masked(name)


class RaterIds(Ids):
    def observe(self, cell: str, line: int) -> None:
        text = cell.strip()
        if names_nobody(text) and text not in NULLS:
            self.log.count(
                _MASKED if is_masked(without_score(text)) else _NO_RATER, line, column=repr(self.label)
            )
        elif without_score(text) != text:
            self.log.count(SCORE_DROPPED, line, column=repr(self.label))
        else:
            super().observe(cell, line)

    def read(self, cell: str) -> str:
        return "" if names_nobody(text := cell.strip()) else super().read(without_score(text))

    def shortcut(self, cells: Sequence[str]) -> Read | None:
        text = "".join(cells)
        named = text.isdigit() or _PLACEHOLDERS.isdisjoint("\n".join(cells).lower().split("\n"))
        return super().shortcut(cells) if named else None
