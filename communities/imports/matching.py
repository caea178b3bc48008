"""The rules for whether a file's row and a stored rating are the same. See docs/reference/imports.md."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from communities.feedback.batch import RatingContent, RatingRow
from communities.feedback.duplicates import agree_across_sources, differ, same_rater
from communities.feedback.records import SCOPE
from communities.imports.plan import Context, Incoming, IncomingRating


def doubtful_rows(
    rows: Sequence[Incoming], by_id: Mapping[str, RatingRow], context: Context
) -> list[Incoming]:
    """Return the file's rows that need a closer comparison with the stored ratings.

    Every other row is certainly new, or is already stored unchanged under its id.
    """
    uses, newest_account = Counter([row.id for row in rows]), context.newest_account
    return [
        row
        for row in rows
        if uses[row.id] > 1
        or not isinstance(row, IncomingRating)
        or row.left_out
        or (
            row.content.account_id <= newest_account
            if (stored := by_id.get(row.id)) is None
            else stored.content != row.content or context.is_matched(stored)
        )
    ]


def with_its_id(row: IncomingRating, by_id: Mapping[str, RatingRow]) -> list[RatingRow]:
    """Return the stored ratings that have the same ratee as a file's row, and one of its possible ids."""
    found = map(by_id.get, row.ids())
    return [each for each in found if each and each.content.account_id == row.content.account_id]


class IdRules:
    """Decides whether a file's row and a stored rating that have the same id really are the same rating.

    A file's ids can be unreliable, as when they only number its rows. Their reliability is judged once for
    each batch.
    """

    def __init__(
        self,
        rows: Sequence[Incoming],
        doubtful: Sequence[Incoming],
        by_id: Mapping[str, RatingRow],
        context: Context,
    ) -> None:
        self._context = context
        ratings = [row for row in doubtful if isinstance(row, IncomingRating)]
        groups = defaultdict[tuple[str, int], list[RatingContent]](list)
        for row in ratings:
            groups[row.id, row.content.account_id].append(row.content)
        repeats = {key: group for key, group in groups.items() if len(group) > 1}
        self._shared = {
            key for key, group in repeats.items() if not all(same_rater(group[0], each) for each in group)
        }
        """The ids that several rows about one ratee share, unless those rows all have the same rater."""

        clashes = sum(any(each != repeats[key][0] for each in repeats[key]) for key in self._shared)
        distinct = len(rows) - len(doubtful) + len(groups)
        self._identify_nothing = 2 * clashes >= len(repeats) and 10 * clashes >= distinct
        """Whether the file's ids are useless, because so many different ratings share them.

        The column may hold product ids, for example.
        """

        agreeing = [
            context.finder.is_version(stored.content, row.content)
            for row in ratings
            if is_row_number(row, context)
            for stored in with_its_id(row, by_id)[:1]
        ]
        unchanged = sum(row.id in by_id for row in rows) - sum(row.id in by_id for row in doubtful)
        self._renumbered = unchanged + sum(agreeing) < agreeing.count(False)
        """Whether the file counts its rows from 1, and an earlier file gave other ratings those numbers."""

    def repeats(self, row: IncomingRating, earlier: RatingRow) -> bool:
        """Whether a file's `row` repeats or edits the rating from an earlier row that has the same id."""
        if not row.has_id or self._identify_nothing:
            return False
        return earlier.content == row.content or same_rater(earlier.content, row.content)

    def exact(self, row: IncomingRating, stored: RatingRow) -> bool:
        """Whether a file's row is certainly the same as the rating that is stored under the row's id."""
        old, new = stored.content, row.content
        if not row.has_id:
            return old.time == new.time
        return (old.value, old.time, old.rater_key, old.comment) == (
            new.value,
            new.time,
            new.rater_key,
            new.comment,
        )

    def edits(self, row: IncomingRating, stored: RatingRow, namesakes: int) -> bool:
        """Whether a file's row is an edited version of the rating `stored`, which has the same id.

        `namesakes` is the number of the ratee's stored ratings that have this id.
        """
        old, new, finder = stored.content, row.content, self._context.finder
        if not row.has_id:
            return False
        if namesakes > 1 or (row.id, new.account_id) in self._shared:
            return same_rater(old, new) and finder.same_time(old.time, new.time)
        if stored.import_id in self._context.same_file and stored.row_number is None:
            return True
        if self._renumbered and is_row_number(row, self._context):
            return finder.is_version(old, new) and old.time == new.time
        return finder.is_version(old, new) or not differ(old.rater_key, new.rater_key)


def is_row_number(row: IncomingRating, context: Context) -> bool:
    """Whether a row's id may be just its row number, which another file would reuse for another rating."""
    return row.id.isdecimal() and int(row.id) <= context.total_rows


def comparable(stored: RatingRow, row: IncomingRating, context: Context) -> RatingContent:
    """Return a stored rating's content, adjusted so that it can be compared with a file's row.

    The rater or the comment is left empty if the rating's import read it from a different column than the
    current import does.
    """
    content, fields = stored.content, context.read_otherwise.get(stored.import_id, ())
    if row.written_rater and row.written_rater == content.rater_key:
        content = content._replace(rater_key=row.content.rater_key)
    elif "rater" in fields:
        content = content._replace(rater_key=None)
    return content._replace(comment="") if "comment" in fields else content


def agrees(row: IncomingRating, stored: RatingRow, context: Context) -> bool:
    """Whether a file's row may be the same as a stored rating from a feed or another file.

    The caller has matched their ratee and time. This compares their ids, raters and comments.
    """
    old, new = comparable(stored, row, context), row.content
    if stored.pulled:
        return agree_across_sources(old, new)
    own_id = stored.external_id.partition(SCOPE)[0]
    other_id = row.has_id and not own_id.startswith("~") and own_id != row.id
    if other_id and not (own_id.isdigit() and is_row_number(row, context)):
        return False
    if same_rater(old, new):
        return True
    if differ(old.rater_key, new.rater_key) or differ(old.comment, new.comment):
        return False
    # An empty cell differs from a full one, whereas a column that a file lacks says nothing.
    both_read = set(context.fields_read.get(stored.import_id, ())) & set(
        context.fields_read[context.import_id]
    )
    both_read -= set(context.read_otherwise.get(stored.import_id, ()))
    return bool(old.comment and new.comment) or not (
        ("rater" in both_read and old.rater_key != new.rater_key)
        or ("comment" in both_read and old.comment != new.comment)
    )


def is_rereading(row: IncomingRating, stored: RatingRow) -> bool:
    """Whether a file's row is the rating that an earlier import of the file stored from the same row number.

    They must have the same ratee, and the same time or the same value.
    """
    old, new = stored.content, row.content
    return old.account_id == new.account_id and (old.time == new.time or old.value == new.value)


def filled_in(content: RatingContent, source: RatingContent) -> RatingContent:
    """Return a copy of a rating's `content` in which each empty field is taken from `source`."""
    pairs = zip(content, source, strict=True)
    return RatingContent._make(other if own in (None, "") else own for own, other in pairs)
