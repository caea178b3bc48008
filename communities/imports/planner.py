"""Deciding what a batch of a file's rows does to the stored ratings.

`plan` is a pure function: it reads no database, and changes none of its arguments.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from communities.feedback.batch import RatingContent, RatingRow
from communities.feedback.duplicates import differ, same_rater, same_second
from communities.feedback.records import SCOPE
from communities.files.legacy import pair_swapped_dates
from communities.imports.matching import (
    IdRules,
    agrees,
    comparable,
    filled_in,
    is_rereading,
    with_its_id,
)
from communities.imports.plan import (
    Action,
    Add,
    Candidates,
    Context,
    Incoming,
    IncomingRating,
    IncomingRetraction,
    Keep,
    Reason,
    Remove,
    Update,
)


def plan(rows: Sequence[Incoming], stored: Candidates, context: Context) -> list[Action]:
    """Decide whether each of a file's rows adds, updates, removes or keeps a rating, for one batch.

    Returns the actions in the order in which to apply them. A row is matched to a stored rating by its id,
    else by its content, else by its row number in an earlier import of the same file. Otherwise it is new. No
    stored rating is matched to two different rows.
    """
    doubtful = stored.doubtful
    skipped, import_id = set(doubtful), context.import_id
    plain: list[Action] = [
        Keep(row, Reason.SAME_ID, stored.by_id[row.id])
        if row.id in stored.by_id
        else Add(row, Reason.NEW, RatingRow(row.id, False, import_id, row.number, row.content))
        for row in rows
        if row not in skipped and isinstance(row, IncomingRating)
    ]
    if not doubtful:
        return plain
    draft = _Draft(stored, context, IdRules(rows, doubtful, stored.by_id, context))
    for action in plain:
        draft.take(action)
    draft.add_or_correct(draft.match_by_content(draft.match_by_id(doubtful)))
    return draft.actions


class _Draft:
    """The working state while one batch of an import is planned.

    It holds the actions chosen so far, and the ratings as they would be after those actions.
    """

    def __init__(self, stored: Candidates, context: Context, ids: IdRules) -> None:
        self.actions: list[Action] = []
        self._context, self._ids, self._legacy = context, ids, stored.legacy
        self._ratings = dict(stored.by_id)
        self._matched_by: dict[int | None, int] = {}
        """Maps the primary key of each rating matched in this batch to the matching row's number."""
        self._scoped_ids = defaultdict[str, list[str]](list)
        for id_, rating in stored.by_id.items():
            if SCOPE in id_ and not rating.pulled:
                self._scoped_ids[id_.partition(SCOPE)[0]].append(id_)

    def take(self, action: Action) -> None:
        self.actions.append(action)
        if isinstance(action, Update):
            del self._ratings[action.before.external_id]
        if isinstance(action, Remove):
            del self._ratings[action.rating.external_id]
        elif action.rating:
            self._ratings[action.rating.external_id] = action.rating
            if action.rating.pk:
                self._matched_by.setdefault(action.rating.pk, action.row.number)

    def match_by_id(self, rows: Sequence[Incoming]) -> list[IncomingRating]:
        """Choose an action for each of the file's rows that can be matched to a rating by id, in file order.

        Returns the rows that are still unmatched.
        """
        waiting = defaultdict[str, list[IncomingRating]](list)
        for row in rows:
            if isinstance(row, IncomingRetraction):
                for retracted in [each for each in waiting[row.id] if row.concerns(each.content)]:
                    waiting[row.id].remove(retracted)
                    self.take(Keep(retracted, Reason.RETRACTED_IN_FILE))
                self.take(self._retraction(row))
            elif row.left_out:
                self.take(self._removal(row))
            elif rating := self._earlier_row(row):
                self.take(self._repetition(row, rating))
            elif rating := self._with_same_id(row):
                self.take(self._version(row, rating))
            else:
                waiting[row.id].append(row)
        return sorted((row for group in waiting.values() for row in group), key=lambda row: row.number)

    def match_by_content(self, rows: list[IncomingRating]) -> list[IncomingRating]:
        """Choose an action for each of the file's rows that duplicates a rating from a feed or another file.

        Returns the rows that are still unmatched.
        """
        contents = [row.content for row in rows]
        pairs = self._context.finder.pair(contents, self._from_other_sources(), self._agreement(rows))
        for index, rating in pairs.items():
            self.take(self._duplicate(rows[index], rating))
        return [row for index, row in enumerate(rows) if index not in pairs]

    def add_or_correct(self, rows: list[IncomingRating]) -> None:
        """Plan what happens to the file's rows that equal no stored rating. Most are added as new ratings.

        An earlier import of this file may have misread a row, such as by taking another column for the date.
        The rating that it stored is then corrected.
        """
        context, misread = self._context, self._misread(rows)
        by_rater = {_occasion(each.content): each for each in self._from_other_sources() if not each.pulled}
        for row in rows:
            if rating := self._earlier_row(row):
                self.take(self._repetition(row, rating))
            elif row in misread:
                self.take(self._store(row, *misread[row], row.content, row.number))
            else:
                holder, similar = self._ratings.get(row.id), by_rater.get(_occasion(row.content))
                if row.has_id and holder and holder.import_id not in context.replaced:
                    reason = Reason.ID_TAKEN
                elif similar and _may_correct(row.content, similar.content) and agrees(row, similar, context):
                    reason = Reason.NOT_CORRECTED
                else:
                    reason = Reason.NEW
                new = RatingRow(self._free_id(row), False, context.import_id, row.number, row.content)
                self.take(Add(row, reason, new))

    def _is_free(self, rating: RatingRow) -> bool:
        """Whether this stored rating has not yet been matched to any row of the file."""
        return not (rating.pk is None or rating.pk in self._matched_by or self._context.is_matched(rating))

    def _earlier_row(self, row: IncomingRating) -> RatingRow | None:
        """Find the rating from an earlier row of this file that this row repeats or edits, if any."""
        earlier = (each for each in with_its_id(row, self._ratings) if not self._is_free(each))
        return next((each for each in earlier if self._ids.repeats(row, each)), None)

    def _with_same_id(self, row: IncomingRating) -> RatingRow | None:
        """Find the stored rating that has the row's id and really is the same rating, if any."""
        namesakes = with_its_id(row, self._ratings)
        free = list(filter(self._is_free, namesakes))
        found = [each for each in free if self._ids.exact(row, each)]
        legacy = self._legacy.get(row.number)
        if legacy and self._ratings.get(legacy.external_id) is legacy and self._is_free(legacy):
            found += [legacy] if legacy.content.account_id == row.content.account_id else []
        return next(
            iter(found or (each for each in free if self._ids.edits(row, each, len(namesakes)))), None
        )

    def _from_other_sources(self) -> list[RatingRow]:
        """List the stored ratings from a feed or another file that match no row yet, oldest first."""
        others = (each for each in self._ratings.values() if each.import_id not in self._context.same_bytes)
        return sorted(filter(self._is_free, others), key=lambda each: each.pk or 0)

    def _agreement(self, rows: list[IncomingRating]) -> Callable[[int, RatingRow], bool]:
        return lambda index, rating: agrees(rows[index], rating, self._context)

    def _misread(self, rows: list[IncomingRating]) -> dict[IncomingRating, tuple[RatingRow, Reason]]:
        """Find the stored ratings that earlier imports made from these same rows, but read differently.

        An earlier import may have used other options, or swapped day and month. Returns {row: (rating,
        reason)}.
        """
        context = self._context
        by_number = {
            each.row_number: each
            for each in self._ratings.values()
            if each.import_id in context.same_file and self._is_free(each)
        }
        found = {
            row: (rating, Reason.SAME_ROW)
            for row in rows
            if (rating := by_number.get(row.number)) and is_rereading(row, rating)
        }
        if context.may_swap_dates:
            rest = [row for row in rows if row not in found]
            contents, stored = [row.content for row in rest], self._from_other_sources()
            pairs = pair_swapped_dates(context.finder, contents, stored, self._agreement(rest))
            found |= {rest[index]: (rating, Reason.DATE_SWAPPED) for index, rating in pairs.items()}
        return found

    def _retraction(self, row: IncomingRetraction) -> Action:
        namesakes = map(self._ratings.get, [row.id, *self._scoped_ids.get(row.id, ())])
        meant = [each for each in namesakes if each and row.concerns(each.content)]
        if len(meant) == 1:
            return Remove(row, Reason.RETRACTED, meant[0])
        return Keep(row, Reason.AMBIGUOUS_RETRACTION if meant else Reason.NOT_STORED)

    def _removal(self, row: IncomingRating) -> Action:
        """Choose the action for a row that the file marks as spam or the like.

        Its stored rating is removed if it came from a file, and kept if it came from the feed.
        """
        rating = self._earlier_row(row) or self._with_same_id(row)
        return (
            Remove(row, Reason.LEFT_OUT, rating)
            if rating and not rating.pulled
            else Keep(row, Reason.LEFT_OUT)
        )

    def _repetition(self, row: IncomingRating, rating: RatingRow) -> Action:
        """Choose the action for a row that repeats another row of the same file. The later row wins."""
        if rating.content == row.content:
            return Keep(row, Reason.REPEATED_IN_FILE)
        if rating.pulled or self._matched_by.get(rating.pk, 0) > row.number:
            return Keep(row, Reason.EDITED_IN_FILE)
        edited = rating._replace(content=row.content, import_id=self._context.import_id)
        return Update(row, Reason.EDITED_IN_FILE, rating, edited)

    def _version(self, row: IncomingRating, rating: RatingRow) -> Action:
        """Choose the action for a file's row that has the same id as a stored rating.

        The row replaces the rating's content, unless the rating came from the feed and has the same value.
        """
        old, new = rating.content, row.content
        if rating.pulled and self._same_value(old, new):
            new = old  # A feed knows more about a rating than its export does.
        own = rating.import_id in self._context.same_file and rating.row_number is not None
        if row.has_id and not own and (old.value, old.time) != (new.value, new.time):
            return self._store(row, rating, Reason.CORRECTED_BY_ID, new, None)
        return self._store(row, rating, Reason.SAME_ID, new, row.number)

    def _duplicate(self, row: IncomingRating, rating: RatingRow) -> Action:
        """Choose the action for a file's row that duplicates a rating from a feed or another file.

        A feed's rating stays as it is. Another file's rating is corrected if the row has the same rater but a
        different value or comment. Otherwise only its empty fields are filled in.
        """
        if rating.pulled:
            return self._store(row, rating, Reason.IN_FEED, rating.content, row.number)
        old, new = comparable(rating, row, self._context), row.content
        if same_rater(old, new) and (not self._same_value(old, new) or differ(old.comment, new.comment)):
            exact_time = old.time if new.time == self._context.finder.day(new.time) else new.time
            corrected = filled_in(new, old)._replace(time=exact_time)
            return self._store(row, rating, Reason.CORRECTED_BY_RATER, corrected, row.number)
        return self._store(row, rating, Reason.IN_ANOTHER_FILE, filled_in(old, new), row.number)

    def _store(
        self,
        row: IncomingRating,
        rating: RatingRow,
        reason: Reason,
        content: RatingContent,
        number: int | None,
    ) -> Action:
        """Return the action that gives a stored rating this content: Update, or Keep if nothing changes.

        A rating that came without an id has one derived from its content. That id is replaced by the row's id
        if the file has one, and is otherwise derived again if the content changes.
        """
        derived = rating.external_id.startswith("~")
        if row.has_id:
            rename = derived and not rating.pulled
        else:
            rename = content != rating.content and (derived or rating.import_id in self._context.replaced)
        if not rename and content == rating.content:
            return Keep(row, reason, rating)
        id_ = self._free_id(row) if rename and rating.external_id != row.id else rating.external_id
        return Update(
            row, reason, rating, RatingRow(id_, False, self._context.import_id, number, content, rating.pk)
        )

    def _same_value(self, one: RatingContent, other: RatingContent) -> bool:
        return self._context.finder.meaning(one.value) == self._context.finder.meaning(other.value)

    def _free_id(self, row: IncomingRating) -> str:
        for id_ in row.ids():
            if id_ not in self._ratings:
                return id_
        return f"{id_[:230]}.{self._context.nonce}{row.number}"


def _occasion(content: RatingContent) -> tuple[int, int | None, int]:
    return content.account_id, content.rater_key, int(content.time)


def _may_correct(new: RatingContent, old: RatingContent) -> bool:
    """Whether the rating `new` may be an edit of `old`, given that their ratee, rater and time do not differ.

    If neither names a rater, they must also have the same time to the second, or the same comment.
    """
    return same_rater(old, new) or same_second(old, new) or old.comment == new.comment != ""
