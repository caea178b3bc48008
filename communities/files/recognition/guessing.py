"""Guessing which column holds each field (rating, time, ratee and so on) that --columns does not assign."""

from collections.abc import Collection
from dataclasses import dataclass, field

from communities.feedback.records import as_number
from communities.files.cells.column import BLANKS
from communities.files.cells.raters import names_nobody
from communities.files.fields import exact_candidates
from communities.files.options import ReadOptions
from communities.files.recognition.content import Suitability, is_free_text, is_prose, suitability
from communities.files.recognition.headers import HeaderMatch, header_matches, names_the_rated
from communities.files.recognition.rivals import rival_ratees, rival_ratings
from communities.files.recognition.vocabulary import concepts, words

_FIRST = ("value", "time", "ratee", "id", "rater")  # These take their columns before the other fields do.
_REQUIRED = ("value", "time", "ratee")
_SPARSE = 0.7  # A column is sparse if it has less than this share of the cells that another candidate has.

Graded = dict[int, tuple[int, HeaderMatch]]
"""The columns that could hold one field: column index to (grade, how well the header matches).

The grade, from 0 to 3, mostly says how well the cells suit the field. The lowest pair is the best column.
"""


@dataclass
class ColumnGuesser:
    headers: list[str]
    cells: list[list[str]]  # For each column, its first cells, stripped and cut short.
    options: ReadOptions
    places: dict[str, int]
    ties: dict[str, list[int]] = field(default_factory=dict)

    @property
    def free(self) -> list[int]:
        return [place for place in range(len(self.cells)) if place not in self.places.values()]

    def guess(self, unwanted: Collection[str]) -> None:
        """Guess a column for each field that has none and is not `unwanted`, and add its index to `places`.

        If several columns are equally good and the choice matters, they are added to `ties` instead.
        """
        matches = [header_matches(header) for header in self.headers]
        if (source := exact_candidates(self.headers).get("rater")) and "rater" not in matches[source[0]]:
            matches[source[0]] = {"rater": HeaderMatch(False, False, 0)}  # "source", beside "target".
        for name in dict.fromkeys([*_FIRST, *(name for each in matches for name in each)]):
            if name in self.places or name in unwanted:
                continue
            graded = {
                place: (grade, each[name])
                for place, each in enumerate(matches)
                if name in each
                and place not in self.places.values()
                and (grade := self._grade(name, place, each[name])) is not None
            }
            if graded:
                self._choose(name, graded)

    def suggestions(self, name: str) -> list[int]:
        """Return the indexes of unassigned columns to suggest for `name`, a required field that has none."""
        free = self.free
        found = {place: concepts(self.headers[place]) if self.headers else frozenset() for place in free}
        if name == "ratee":
            parties, naming = {"product", "user", "business"}, {"id", "name", "username", "handle"}
            return [place for place in free if found[place] & parties and found[place] <= parties | naming]
        named = [
            place
            for place in (free if self.headers else ())
            if name in header_matches(self.headers[place]) and not self._is_free_text(place)
        ]
        suited = [place for place in free if self._suitability(name, place) == Suitability.GOOD]
        suited.sort(key=lambda place: not found[place].isdisjoint({"id", "other"}))
        return suited or (named if name == "value" else [])

    def filled(self, name: str, place: int) -> int:
        """Count the sampled cells of column `place` that hold a value for the field `name`.

        Blanks do not count, and for the rater neither do placeholders such as "Anonymous".
        """
        return sum(
            not (cell in BLANKS or (name == "rater" and names_nobody(cell))) for cell in self.cells[place]
        )

    def _suitability(self, name: str, place: int) -> Suitability:
        return suitability(name, self.cells[place], self.options)

    def _is_free_text(self, place: int) -> bool:
        return is_free_text(self.headers[place], self.cells[place], self.options)

    def _grade(self, name: str, place: int, match: HeaderMatch) -> int | None:
        """Grade how well column `place` suits the field `name`: 0 is best, 3 worst, and None rules it out.

        If the header is the field's name or a listed synonym, the column is ruled out in one case only: the
        field is the rating, and the cells are free text.
        """
        if name == "value" and self._is_free_text(place):
            return None
        suits = self._suitability(name, place)
        numbers = all(as_number(cell) is not None for cell in self.cells[place])
        if not match.by_words:
            if name in ("id", "ratee") or (name == "rater" and suits == Suitability.POSSIBLE):
                return 0  # Stored ratings are known by these, so another column must not take over.
            if name == "time" and numbers:  # Small numbers are seconds from zero.
                suits = min(suits, Suitability.POSSIBLE)
            if name == "value" and self._outranked(place):
                suits = max(suits, Suitability.POSSIBLE)
        elif (
            suits == Suitability.POOR
            or (match.doubtful and suits != Suitability.GOOD)
            or (name == "time" and numbers and not concepts(self.headers[place]) & {"time", "created"})
            or (name == "ratee" and self.options.ratee.strip())
            or (name == "rater" and not self._could_be_raters(place, match))
        ):
            return None
        if suits == Suitability.POOR:
            return 3
        return 2 if match.doubtful else int(suits)

    def _outranked(self, place: int) -> bool:
        """Whether this column only seems to be the rating, because another header has the better claim.

        In a file with "review_rating", a column "rating" is the rated member's average. In a file with
        "overall", a column "value" means value for money.
        """
        found, others = concepts(self.headers[place]), list(map(concepts, self.headers))
        if found == {"value"}:
            return any("overall" in each for each in others)
        return found == {"rating"} and frozenset({"review", "rating"}) in others

    def _could_be_raters(self, place: int, match: HeaderMatch) -> bool:
        """Whether a column whose header suggests the rater really holds the people who gave the ratings.

        The check is needed because a column headed "User" or "Name" may hold the rated member or the product.
        """
        names = list(filter(None, self.cells[place]))
        ratee = self.places.get("ratee")
        ratees = {self.options.ratee.strip()} if ratee is None else set(self.cells[ratee])
        found = concepts(self.headers[place])
        # "comment_author" heads raters, but "buyer_comment" what they wrote.
        last_word = words(self.headers[place])[-1].removesuffix("s")
        if last_word in ("comment", "review", "feedback") or (
            found & {"comment", "review"} and is_prose(names, self.options)
        ):
            return False
        if ratee is not None and found & concepts(self.headers[ratee]) & {"rater", "user"}:
            return not concepts(self.headers[ratee]).isdisjoint({"ratee", "business"})
        if match.doubtful:
            names_paths = any(name.count("/") > 1 for name in names)  # Google's "name" is the review's path.
            return not names_paths and len(set(names)) > len(ratees) and len(set(names)) >= 0.75 * len(names)
        return "rater" in found or len(set(names)) > 1 or (len(names) == 1 and names[0] not in ratees)

    def _choose(self, name: str, graded: Graded) -> None:
        best_named = min(graded, key=graded.__getitem__)
        if name in ("value", "time", "rater", "comment"):
            graded = self._without_sparse(name, graded)
        if name == "comment":
            graded = self._without_replies(graded)
        lowest = min(graded.values())
        best, match = [place for place in graded if graded[place] == lowest], lowest[1]
        if name == "comment":
            best = [max(best, key=lambda place: len("".join(self.cells[place])))]
        elif name == "time":  # Of two spellings of one moment, the one in UTC leaves less open.
            in_utc = [at for at in best if self.headers[at].lower().rstrip(")").endswith(("gmt", "utc"))]
            best = in_utc or best
        elif name == "ratee":  # The seller and the one who is rated may differ only further down.
            same = [at for at in graded if self.cells[at] == self.cells[best[0]]]
            best = [at for at in same if names_the_rated(self.headers[at]) and at not in best][:1] or best
        rivals = self._rivals(name, best[0], match)
        if name == "value" and best_named not in graded and self._contradict(best_named, best[0]):
            rivals.append(best_named)  # The full column is no copy of the sparse one, but another rating.
        best = sorted({*best, *rivals})
        alike = all(self.cells[place] == self.cells[best[0]] for place in best)
        if alike or (match.by_words and name not in _REQUIRED):
            self.places[name] = best[0]
        else:
            self.ties[name] = best

    def _rivals(self, name: str, best: int, match: HeaderMatch) -> list[int]:
        others = [place for place in self.free if place != best]
        if name == "value":
            return rival_ratings(best, match, filter(self._may_be_rating, others), self.headers, self.cells)
        if name == "ratee" and not self.options.ratee.strip():
            rating_header = self.headers[self.places["value"]] if "value" in self.places else ""
            return rival_ratees(best, match, others, self.headers, self.cells, rating_header)
        return []

    def _contradict(self, one: int, other: int) -> bool:
        """Whether two columns have different numbers in some row."""
        numbers = zip(map(as_number, self.cells[one]), map(as_number, self.cells[other]), strict=True)
        return any(None not in pair and pair[0] != pair[1] for pair in numbers)

    def _may_be_rating(self, place: int) -> bool:
        """Whether the column at index `place` could hold the rating.

        Its cells must normally be on the community's rating scale. Under a clear header such as "Rating", any
        numbers will do, since the scale may be set wrongly.
        """
        match = header_matches(self.headers[place]).get("value")
        clear = match and not match.doubtful and "rating" in concepts(self.headers[place])
        numbers = any(as_number(cell) is not None for cell in self.cells[place])
        return bool(clear and numbers) or self._suitability("value", place) == Suitability.GOOD

    def _without_sparse(self, name: str, graded: Graded) -> Graded:
        """Drop the candidate columns that are much emptier than a suitable one with a clear header."""
        filled = {place: self.filled(name, place) for place in graded}
        worst = Suitability.POSSIBLE if name == "rater" else Suitability.GOOD  # Gaps lower a rater's grade.
        fullest = max(
            (filled[place] for place, (grade, _match) in graded.items() if grade <= worst), default=0
        )
        return {place: graded[place] for place in graded if filled[place] >= _SPARSE * fullest}

    def _without_replies(self, graded: Graded) -> Graded:
        """Drop the candidates for the comment column that may hold the rated member's replies instead.

        A column headed just "comment" is dropped if the file also has "buyer_comment" or "review_text". So is
        a nested JSON key for a comment, if the file also has "review".
        """
        found = {place: concepts(self.headers[place]) for place in graded}
        own = {concept for place, (grade, _match) in graded.items() if grade == 0 for concept in found[place]}
        has_review_text = any(
            graded[place][0] == 0 and found[place] >= {"review", "text"} for place in graded
        )

        def may_be_reply(place: int) -> bool:
            bare = "comment" in found[place] and found[place] <= {"comment", "text"}
            nested = "review" in own and "." in self.headers[place]
            return bare and ("rater" in own or nested or has_review_text)

        return {place: graded[place] for place in graded if not may_be_reply(place)}
