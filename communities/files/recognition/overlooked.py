"""Warning the user of ignored columns that look like a rating, a rater, a comment or a count of ratings."""

from collections.abc import Collection, Iterator

from django.utils.translation import gettext as _

from communities.files.recognition.advice import column_name, columns_option
from communities.files.recognition.content import Suitability, is_prose, suitability
from communities.files.recognition.guessing import ColumnGuesser
from communities.files.recognition.headers import header_matches
from communities.files.recognition.vocabulary import UNKNOWN, concepts, words

_COUNTS = frozenset({"count", "counts", "number", "num", "n", "total", "votes", "frequency", "tally"})


def overlooked_columns(
    guesser: ColumnGuesser, used: Collection[int], unwanted: Collection[str]
) -> Iterator[str]:
    """Yield a warning for each ignored column that looks like a rating, rater, comment or count of ratings.

    `used` has the indexes of the columns that are read. `unwanted` has the fields that the user turned off
    with --columns.
    """
    ignored = [place for place in range(len(guesser.headers)) if place not in used]
    for place in ignored:
        if _looks_like_count(guesser.headers[place], guesser.cells[place]) or _may_be_tally(guesser, place):
            yield _(
                "%(column)s looks like a count of ratings, but each row is read as one rating. If a row "
                "stands for several, repeat it that many times."
            ) % {"column": repr(guesser.headers[place])}
    for place in [place for place in ignored if _looks_like_other_rating(guesser, place)][:3]:
        yield _(
            "%(column)s is ignored, but is on the scale too. If it is the rating that the member got, add: "
            "%(option)s"
        ) % {
            "column": repr(guesser.headers[place]),
            "option": columns_option([f"value={column_name(place, guesser.headers)}"]),
        }
    for name, looks_like in ("rater", _looks_like_rater), ("comment", _looks_like_comment):
        found = [] if name in unwanted else [place for place in ignored if looks_like(guesser, place)]
        if name not in guesser.places:
            note = _("%(column)s is ignored, but looks like the %(name)s. If it is, add: %(option)s")
        elif name == "rater":
            note = _("%(column)s is ignored, but names more reviewers. To read it instead, add: %(option)s")
        else:
            note = _(
                "%(column)s is ignored, since another column is the comment. If it holds the reviewer's own "
                "words, and not a reply, add: %(option)s"
            )
        for place in found[:3]:
            yield note % {
                "column": repr(guesser.headers[place]),
                "name": name,
                "option": columns_option([f"{name}={column_name(place, guesser.headers)}"]),
            }


def _looks_like_count(header: str, cells: list[str]) -> bool:
    about = {concept for word in words(header) if word not in _COUNTS for concept in concepts(word)}
    filled = list(filter(None, cells))
    return (
        not _COUNTS.isdisjoint(words(header))
        and about <= {"rating", "review"}
        and all(map(str.isdecimal, filled))
        and any(cell not in ("0", "1") for cell in filled)
    )


def _may_be_tally(guesser: ColumnGuesser, place: int) -> bool:
    """Whether a column may say how many identical ratings each row stands for.

    That is suspected if it holds positive whole numbers, some of them small, and the file has no id, rater or
    comment column to tell single ratings apart.
    """
    cells = guesser.cells[place]
    return (
        guesser.places.keys().isdisjoint({"id", "rater", "comment"})
        and concepts(guesser.headers[place]) <= {UNKNOWN, "rating", "review", "time"}
        and all(map(str.isdecimal, cells))
        and cells != [str(number) for number in range(1, len(cells) + 1)]
        and 1 <= min(map(int, cells), default=0) < 10
        and suitability("value", cells, guesser.options) != Suitability.GOOD
    )


def _looks_like_other_rating(guesser: ColumnGuesser, place: int) -> bool:
    """Whether an ignored column could be the rating, in place of a guessed one such as "buyer_rating".

    Such a header leaves open whether the buyer gave the rating or received it.
    """
    read = guesser.places.get("value")
    return (
        read is not None
        and "value" not in guesser.options.columns
        and "rater" in concepts(guesser.headers[read])
        and "value" in header_matches(guesser.headers[place])
        and guesser.cells[place] != guesser.cells[read]
        and suitability("value", guesser.cells[place], guesser.options) == Suitability.GOOD
    )


def _looks_like_rater(guesser: ColumnGuesser, place: int) -> bool:
    found, cells = concepts(guesser.headers[place]), guesser.cells[place]
    read = guesser.places.get("rater")
    return (
        (read is None or 2 * guesser.filled("rater", read) < guesser.filled("rater", place))
        and bool(
            found & {"rater", "user", "username"} or (read is not None and found in ({"name"}, {"email"}))
        )
        and not found & {"other", "rating", "score", "time", "comment", "text", "ratee", "business"}
        and len(set(cells)) > 1
        and suitability("rater", cells, guesser.options) == Suitability.GOOD
    )


def _looks_like_comment(guesser: ColumnGuesser, place: int) -> bool:
    header, cells = guesser.headers[place], guesser.cells[place]
    if (match := header_matches(header).get("comment")) and not match.doubtful:
        return suitability("comment", cells, guesser.options) == Suitability.GOOD
    about_something_else = concepts(header) & {"other", "product", "ratee", "business"}
    return "comment" not in guesser.places and not about_something_else and is_prose(cells, guesser.options)
