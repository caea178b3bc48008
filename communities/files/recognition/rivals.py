"""Detecting files in which it is unclear which column is the rating, or which is the rated member.

A rival is a column that fits as well as the one with the best header, as "seller_rating" does beside
"buyer_rating". A wrong guess would give someone a wrong reputation, so such a file is refused until the user
chooses.
"""

import re
from collections.abc import Iterable, Sequence

from communities.feedback.records import as_number
from communities.files.recognition.headers import HeaderMatch, header_matches, names_the_rated
from communities.files.recognition.vocabulary import UNKNOWN, concepts, words

_RATING = frozenset({"rating", "score", "overall", "review", "recommend"})
_PARTIES = frozenset({"rater", "ratee", "user", "business"})
_NAMING = frozenset({"id", "name", "username", "handle", "email"})
_SOMEBODY = _NAMING | {UNKNOWN, "user", "ratee", "review", "rating"}
_SUMMARIES = frozenset({"count", "number", "num", "total", "average", "avg", "mean", "weighted", "max"})
_AGENT_NOUN = re.compile(r"[a-z]{3,}(?:er|[st]or|ist|ee|ian)")  # As "teacher" and "doctor", but not "color".


def rival_ratings(
    best: int, match: HeaderMatch, possible: Iterable[int], headers: list[str], cells: list[list[str]]
) -> list[int]:
    """Return those of the `possible` columns that are as likely to be the rating as the column `best`.

    Columns are given by index. If `best` is headed simply "Rating", the result is empty.
    """
    own = concepts(headers[best])
    # "service_rating" is the seller's rating beside "product_rating", but a detail beside "food_rating".
    service = "service" in words(headers[best])
    # The unknown word in "difficultyRating" may make it a detail, unlike that in "sitter_rating".
    identified = [header for header in headers if concepts(header) & _NAMING]
    may_be_detail = UNKNOWN in own and not _names_a_party(headers[best], identified)

    def competes(place: int) -> bool:
        found = concepts(headers[place])
        summary = not _SUMMARIES.isdisjoint(words(headers[place]))
        if cells[place] == cells[best] or "id" in found or summary or _holds_averages(cells[place]):
            return False
        if found & _RATING and _names_a_party(headers[place], headers):
            return True  # The other side's rating, as "seller_rating" beside "buyer_rating".
        if not match.doubtful:
            return service and found >= {UNKNOWN, "rating"}
        if "other" in found:  # As in "overall_experience", or in "helpfulRating" beside "clarityRating".
            return UNKNOWN in own and bool(found & {"rating", "overall"})
        return bool(found & _RATING) or (may_be_detail and UNKNOWN in found and len(set(cells[place])) > 1)

    return list(filter(competes, possible)) if match.doubtful or service or own & _PARTIES else []


def rival_ratees(
    best: int,
    match: HeaderMatch,
    free: Iterable[int],
    headers: list[str],
    cells: list[list[str]],
    rating_header: str,
) -> list[int]:
    """Return those of the `free` columns that are as likely to name the rated member as the column `best`.

    Columns are given by index. One that names the same people in another way, as "seller_name" does beside
    "seller_id", is not returned.
    """
    raters = [cells[place] for place, header in enumerate(headers) if "rater" in header_matches(header)]

    def competes(place: int) -> bool:
        pairs = {pair for pair in zip(cells[best], cells[place], strict=True) if all(pair)}
        ours, theirs = {one for one, _other in pairs}, {other for _one, other in pairs}
        if names_the_rated(headers[place]):  # It is the buyer in a row in which the seller rates.
            same_ids = not ours.isdisjoint(theirs)
            return any(one != other for one, other in pairs) if same_ids else len(pairs) > len(ours)
        if "recipient" in words(headers[best]) and "ratee" in header_matches(headers[place]):
            # A recipient who is never the seller may have received the parcel, and not the rating.
            return ours.isdisjoint(theirs) and len(pairs) > len(theirs)
        # Headers such as "receiver_id" and "feedback_for" are too many to list, so the cells decide.
        if (found := concepts(headers[place])) <= _SOMEBODY:
            if any(_alternates(cells[place], cells[best], each) for each in raters):
                return True
            # A "brand" is often the seller too, so a file that names its raters must show more than that.
            if _follows_in_part(pairs) and not (raters and found <= {UNKNOWN, "name"}):
                return True
        if len(pairs) <= max(len(ours), len(theirs)):
            return False
        # "driver_rating" may be about "driver_id", although "vendor_id" is the better header.
        in_rating = _subject(headers[place]) == _subject(rating_header) != _subject(headers[best])
        if "ratee" in header_matches(headers[place]):
            return match.by_words or in_rating
        return in_rating and any(map(_is_agent_noun, _subject(rating_header)))

    return [] if names_the_rated(headers[best]) else list(filter(competes, free))


def _follows_in_part(pairs: set[tuple[str, str]]) -> bool:
    """Whether a column holds the seller in some of that seller's rows, and somebody else in others.

    Such a column may be the one that says who is rated. `pairs` has each row's (seller, cell of that column).
    Ids of one or two digits are ignored, since they can be equal by chance.
    """
    same = {one for one, other in pairs if one == other and not (one.isdecimal() and len(one) < 3)}
    return any(one in same and one != other for one, other in pairs)


def _alternates(column: list[str], sellers: list[str], raters: list[str]) -> bool:
    """Whether `column` holds the seller in some rows and the buyer in all the rest.

    That is how a column of rated members looks when both sides of a deal rate each other. `raters` may list
    each row's buyer, or its reviewer, who is the seller where the buyer is rated.
    """
    rows = [row for row in zip(column, sellers, raters, strict=True) if all(row)]
    others = [rater in (cell, seller) for cell, seller, rater in rows if cell != seller]
    return 0 < len(others) < len(rows) and all(others)


def _subject(header: str) -> set[str]:
    """The words that say whom or what a header is about: "driver" in "driver_id" and "rating_of_driver"."""
    return {word for word in words(header) if concepts(word) - _RATING - _NAMING}


def _is_agent_noun(word: str) -> bool:
    """Whether a word that is not in the vocabulary ends like the name of an occupation."""
    return concepts(word) == {UNKNOWN} and _AGENT_NOUN.fullmatch(word) is not None


def _names_a_party(header: str, headers: Sequence[str]) -> bool:
    """Whether a header names one side of the deal, as "seller_rating" does.

    A word outside the vocabulary counts as a side if it ends like an occupation ("teacher"), or if another of
    the `headers` has it too, as with "landlord_rating" and "landlord_id".
    """
    # Elsewhere "owner" marks a reply, but with a rating it is the side that rents out or hires.
    found = {concept for word in words(header) for concept in concepts("user" if word == "owner" else word)}
    if found & _PARTIES:
        return "other" not in found
    subject = _subject(header)
    named = (_subject(other) for other in headers if not concepts(other) & _RATING)
    is_somebody = subject in named or all(map(_is_agent_noun, subject))
    return bool(subject) and not found & {"product", "order"} and is_somebody


def _holds_averages(cells: list[str]) -> bool:
    """Whether a column looks like averages, such as 4.7. A single rating is a whole or half number."""
    numbers = (as_number(cell.replace(",", ".")) for cell in cells)
    return any(number and (2 * number) % 1 for number in numbers)
