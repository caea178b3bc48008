"""Matching a column header, such as "Review date", to the fields that it may stand for, such as `time`."""

from collections.abc import Iterable
from typing import NamedTuple

from communities.files.fields import meaning, plain
from communities.files.recognition.vocabulary import UNKNOWN, concepts, words


class HeaderMatch(NamedTuple):
    """How well a header names a field. Better matches sort first."""

    doubtful: bool
    by_words: bool  # False for one of the exact headers in `fields`.
    rank: float
    extra_concepts: int = 0


class _Pattern(NamedTuple):
    phrases: str  # Sets of concepts, best first. A header must have all the concepts of one.
    allowed: str = ""  # Other concepts that it may have. Any concept beyond these rules it out.
    doubtful_phrases: str = ""
    doubtful_concepts: str = ""


_PATTERNS = {
    "value": _Pattern(
        "overall rating, overall score, review rating, overall, rating, review score, recommend, score, "
        "review type, review value",
        "rater user comment created",
        "review, vote",
        f"{UNKNOWN} product business ratee order vote",
    ),
    "time": _Pattern(
        "review created, review time, review published, rating time, created, published, time, added",
        "comment user rater value",
        "updated, review, ",
        f"{UNKNOWN} updated",
    ),
    "ratee": _Pattern(
        "ratee id, ratee email, ratee username, ratee handle, ratee name, ratee, "
        "business id, business username, business name, business",
        "user review",
    ),
    "id": _Pattern("review id, rating id, recommend id, comment id, id"),
    "rater": _Pattern(
        "rater id, rater email, rater username, rater handle, rater name, rater, "
        "user id, user email, username, user handle, user name, user, review email, review name",
        "comment created published",
        "rater title, email, name",
    ),
    "amount": _Pattern("order amount, amount", "value"),
    "currency": _Pattern("currency", "amount order id"),
    "comment": _Pattern(
        "review text, review comment, comment text, text, comment, pros, review",
        "rater user rating overall value created",
        "review title",
        "pros title",
    ),
}


def header_matches(label: str) -> dict[str, HeaderMatch]:
    found = concepts(label)
    matches = {field: match for field, pattern in _PATTERNS.items() if (match := _match(found, pattern))}
    if names_the_rated(label):
        matches = {"ratee": matches.get("ratee", HeaderMatch(False, True, 0))}
    if exact := meaning(label):
        field, rank = exact
        # "Feedback" and "Review" head ratings in some files and comments in others.
        either = ("value", "comment") if field in ("value", "comment") else ()
        matches = {name: match for name, match in matches.items() if name in either}
        # Beside another rating, "vote" counts those who found the review helpful.
        matches[field] = HeaderMatch(plain(label) == "vote", False, rank)
    return matches


def names_the_rated(label: str) -> bool:
    """Whether a header says outright that its column is the person rated, as "reviewed_user_id" does.

    "seller_id" does not: it names only a role in the deal, and a seller may also be the one who rates.
    """
    rated = {"ratee", "reviewee"}
    passive = rated | {"reviewed", "rated", "target"}
    rest = {concept for word in words(label) if word not in passive for concept in concepts(word)}
    return (
        not passive.isdisjoint(words(label))
        and rest <= {"user", "id", "name", "username", "handle", "email", "ratee", "business"}
        and bool(rest or rated.intersection(words(label)))
    )


def recognised_by_words(labels: Iterable[str]) -> set[str]:
    """Return the fields, such as `time`, that the words of these column headers clearly stand for."""
    return {field for label in labels for field, match in header_matches(label).items() if not match.doubtful}


def _match(found: frozenset[str], pattern: _Pattern) -> HeaderMatch | None:
    if not found or not found <= set(" ".join(pattern).replace(",", " ").split()):
        return None
    sure = pattern.phrases.split(",")
    doubtful = pattern.doubtful_phrases.split(",") if pattern.doubtful_phrases else []
    for rank, phrase in enumerate([*sure, *doubtful]):
        needed = set(phrase.split())
        odd = not (found - needed).isdisjoint(pattern.doubtful_concepts.split())
        # A doubtful phrase with a doubtful word beside it, as in "review version", says too little.
        if needed <= found and not (odd and needed and rank >= len(sure)):
            return HeaderMatch(odd or rank >= len(sure), True, rank, len(found - needed))
    return None
