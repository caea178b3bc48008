"""The data types of the import planner: the rows and stored ratings it takes, and the actions it returns."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from communities.feedback.batch import RatingContent, RatingRow
from communities.feedback.duplicates import DuplicateFinder
from communities.feedback.records import scoped_id


@dataclass(slots=True, eq=False)
class IncomingRating:
    """A rating read from one row of a file, about a member who has an account.

    If `has_id` is True, `id` comes from the file. Otherwise `RowIds` derived it from the row's content.
    """

    line: int
    number: int
    id: str
    has_id: bool
    content: RatingContent
    left_out: str = ""
    """Why the row no longer counts as a rating, such as "spam". Such a row removes its stored rating."""
    written_rater: int | None = None
    """The hash of the rater's id as the file spells it, if normalising changed that spelling.

    An earlier import may have stored the rating with this hash.
    """

    def ids(self) -> Iterator[str]:
        """Yield the external ids under which this rating may be stored, in order of preference.

        The first is its own id. Each longer one is for when another rating already has the one before.
        """
        yield self.id
        if self.has_id:
            content = self.content
            yield scoped_id(self.id, content.account_id)
            said = ascii((content.value, content.time, content.rater_key, content.amount, content.comment))
            digest = hashlib.blake2b(said.encode(), digest_size=8).hexdigest()
            yield scoped_id(self.id, content.account_id, digest)


@dataclass(slots=True, eq=False)
class IncomingRetraction:
    """A file's row that asks to remove the stored rating with this id."""

    line: int
    number: int
    id: str
    names_ratee: bool
    account_id: int | None
    """The account of the ratee whom the row names, if they have one."""

    def concerns(self, content: RatingContent) -> bool:
        return not self.names_ratee or self.account_id == content.account_id


Incoming = IncomingRating | IncomingRetraction


@dataclass(frozen=True)
class Candidates:
    """The stored ratings that one batch of a file's rows might match, loaded for the import planner."""

    doubtful: Sequence[Incoming]
    """The rows that need a closer comparison. For any other row, only the rating with its id is loaded."""
    by_id: Mapping[str, RatingRow]
    legacy: Mapping[int, RatingRow]
    """The rating that release 0.1.0 stored for each row, by row number."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the import planner needs to know besides the current batch: facts about this and earlier imports.

    Imports are referred to by their primary keys.
    """

    import_id: int
    total_rows: int
    finder: DuplicateFinder
    same_file: Collection[int]
    """The earlier imports of this file that selected the same rows (sheet, filters and --ratee)."""
    same_bytes: Collection[int]
    """All imports of this file, including this one. Their ratings are matched by id or position only."""
    replaced: Collection[int]
    fields_read: Mapping[int | None, Collection[str]]
    """The names of the rating fields, such as "comment", that each import had a column for."""
    read_otherwise: Mapping[int | None, Collection[str]]
    """The fields ("rater", "comment") that each import read from another column than this one does."""
    may_swap_dates: bool
    """Whether ratings that release 0.1.0 imported may be stored with day and month exchanged."""
    nonce: str
    """Random text that makes an id for a rating whose usual ids are all taken."""
    matched: Container[int]
    """The primary keys of the ratings that rows in earlier batches matched."""
    first_number: int = 0
    """The number of the batch's first row."""
    newest_account: int = 0
    """The highest account id from before this import.

    Accounts with a higher id were opened by it, so they have no ratings from other sources.
    """

    def is_matched(self, rating: RatingRow) -> bool:
        """Whether a row in an earlier batch of this import has matched or written this stored rating."""
        written_by_it = (
            rating.import_id == self.import_id and 0 < (rating.row_number or 0) < self.first_number
        )
        return written_by_it or rating.pk in self.matched


class Reason(StrEnum):
    """Why the import planner chose to add, update, remove or keep a rating for a file's row.

    The import's report has a note for each reason that may surprise the user.
    """

    NEW = auto()
    ID_TAKEN = auto()
    NOT_CORRECTED = auto()
    SAME_ID = auto()
    SAME_ROW = auto()
    CORRECTED_BY_ID = auto()
    CORRECTED_BY_RATER = auto()
    IN_ANOTHER_FILE = auto()
    IN_FEED = auto()
    REPEATED_IN_FILE = auto()
    EDITED_IN_FILE = auto()
    RETRACTED_IN_FILE = auto()
    DATE_SWAPPED = auto()
    LEFT_OUT = auto()
    RETRACTED = auto()
    NOT_STORED = auto()
    AMBIGUOUS_RETRACTION = auto()


@dataclass(slots=True)
class Add:
    row: Incoming
    reason: Reason
    rating: RatingRow


@dataclass(slots=True)
class Update:
    row: Incoming
    reason: Reason
    before: RatingRow
    rating: RatingRow


@dataclass(slots=True)
class Remove:
    row: Incoming
    reason: Reason
    rating: RatingRow


@dataclass(slots=True)
class Keep:
    """The planner's action for a file's row that changes nothing.

    `rating` is the stored rating that the row matched, if any.
    """

    row: Incoming
    reason: Reason
    rating: RatingRow | None = None


Action = Add | Update | Remove | Keep


class KeySet:
    """A set of primary keys stored as a bitmap, so that a million neighbouring keys take under a megabyte."""

    def __init__(self) -> None:
        self._pages = defaultdict[int, int](int)

    def update(self, pks: Iterable[int]) -> None:
        for pk in pks:
            self._pages[pk >> 10] |= 1 << (pk & 1023)

    def __contains__(self, pk: object) -> bool:
        return isinstance(pk, int) and bool(self._pages.get(pk >> 10, 0) >> (pk & 1023) & 1)
