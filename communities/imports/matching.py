"""Deciding which stored rating, if any, each row of a file is. docs/imports.md gives the rules."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q

from communities.feedback.batch import RatingBatch, RatingContent, RatingRow
from communities.feedback.duplicates import DuplicateFinder, agree_across_sources, differ, same_rater
from communities.feedback.records import SCOPE, scoped_id
from communities.imports.earlier_imports import EarlierImports


@dataclass(slots=True, eq=False)
class Arrival:
    """A file's row about a consenting ratee. `id` is its own if `has_id`, and otherwise from `RowIds`."""

    line: int
    number: int
    id: str
    has_id: bool
    content: RatingContent
    left_out: bool = False
    released: tuple[str, float] | None = None
    """The id and time under which release 0.1.0 stored this row."""

    def ids(self) -> Iterator[str]:
        """The ids to store it under, each for when the one before is another rating's."""
        yield self.id
        if self.has_id:
            account, value, time, rater, *_, comment, _ = self.content
            yield scoped_id(self.id, account)
            said = ascii((value, time, rater, self.content.amount, comment)).encode()
            yield scoped_id(self.id, account, hashlib.blake2b(said, digest_size=8).hexdigest())


class RowMatcher:
    """Matches the rows of one import, a batch at a time. No stored rating matches two different rows."""

    def __init__(self, earlier: EarlierImports, finder: DuplicateFinder, total_rows: int) -> None:
        self._earlier, self._finder, self._total_rows = earlier, finder, total_rows
        self._taken = defaultdict[int, int](int)  # A bitmap of primary keys, in pages of 1,024.

    def start(self, batch: RatingBatch, first_number: int) -> None:
        self._batch, self._first_number, self._taken_in_batch = batch, first_number, 0

    def consider(self, arrivals: Sequence[Arrival]) -> None:
        """Load the other rows that the arrivals may be, and judge how far their ids can be trusted."""
        batch = self._batch
        batch.load_ids(id_ for each in arrivals for id_ in each.ids() if id_ != each.id)
        batch.load_ids(each.released[0] for each in arrivals if each.released and each.released[0] != each.id)
        distinct = {
            (each.id, each.content.account_id, each.content.rater_key or -each.number) for each in arrivals
        }
        self._uses = Counter(key[:2] for key in distinct)
        agreeing = [
            self._finder.is_version(row.content, each.content)
            for each in arrivals
            if self._is_row_number(each)
            for row in self._same_id(each)[:1]
        ]
        self._renumbered = self._taken_in_batch + sum(agreeing) < agreeing.count(False)

    def take(self, row: RatingRow) -> None:
        if row.pk:
            self._taken_in_batch += 1
            self._taken[row.pk >> 10] |= 1 << (row.pk & 1023)

    def is_taken(self, row: RatingRow) -> bool:
        """Whether an earlier row of this file is this rating."""
        if row.pk is None or self._taken.get(row.pk >> 10, 0) >> (row.pk & 1023) & 1:
            return True
        return row.import_id == self._earlier.current.pk and 0 < (row.row_number or 0) < self._first_number

    def says_the_same(self, one: RatingContent, other: RatingContent) -> bool:
        return self._finder.meaning(one.value) == self._finder.meaning(other.value)

    def repeated(self, arrival: Arrival) -> RatingRow | None:
        """An earlier row of this file with the same id, and the same rater or the very same content."""
        for row in self._same_id(arrival) if arrival.has_id else ():
            if self.is_taken(row) and (
                row.content == arrival.content or same_rater(row.content, arrival.content)
            ):
                return row
        return None

    def by_id(self, arrival: Arrival) -> RatingRow | None:
        """The stored rating that has the arrival's id, unless it is another rating."""
        new, rows = arrival.content, self._same_id(arrival)
        free = [row for row in rows if not self.is_taken(row)]
        for row in free:
            same = row.content[:4] == new[:4] and row.content.comment == new.comment
            if same if arrival.has_id else row.content.time == new.time:
                return row
        if arrival.released and (old := self._batch.rows.get(arrival.released[0])):
            same = (old.content.account_id, old.content.time) == (new.account_id, arrival.released[1])
            if same and old.import_id is None and not old.pulled and not self.is_taken(old):
                return old
        # An id that several of a ratee's ratings share, such as a product's, identifies none of them.
        shared = len(rows) > 1 or self._uses[arrival.id, new.account_id] > 1
        for row in free if arrival.has_id else ():
            if shared:
                sure = same_rater(row.content, new) and self._finder.same_time(row.content.time, new.time)
            elif row.import_id in self._earlier.same_file and row.row_number is None:
                sure = True
            elif self._renumbered and self._is_row_number(arrival):
                sure = self._finder.is_version(row.content, new) and row.content.time == new.time
            else:
                sure = self._finder.is_version(row.content, new) or not differ(
                    row.content.rater_key, new.rater_key
                )
            if sure:
                return row
        return None

    def by_content(self, arrivals: Sequence[Arrival]) -> dict[int, RatingRow]:
        """For each index of `arrivals`, the same rating from a feed or from another file."""
        others = Q(imported_by=None) | ~Q(imported_by__in=self._earlier.same_bytes)
        contents = [each.content for each in arrivals]
        return self._finder.pair(
            self._batch, contents, others, lambda at, row: self._agree(arrivals[at], row)
        )

    def by_position(self, arrivals: Iterable[Arrival]) -> dict[Arrival, RatingRow]:
        """What an earlier import of this very file made of the same rows."""
        wanted = {each.number: each for each in arrivals}
        found = {}
        for row in self._batch.load(self._earlier.ratings_at(wanted)):
            if not self.is_taken(row) and (arrival := wanted.get(row.row_number or 0)):
                old, new = row.content, arrival.content
                if old.account_id == new.account_id and (old.time == new.time or old.value == new.value):
                    found[arrival] = row
        return found

    def by_swapped_date(self, arrivals: Sequence[Arrival]) -> dict[Arrival, RatingRow]:
        """What release 0.1.0, which recorded no imports, made of the rows under the other --date-order.

        One such match may be chance, so it takes several, and one for every row that has two readings.
        """
        if not (self._earlier.has_unrecorded_rows and self._earlier.current.options.get("date_order")):
            return {}
        swapped = {each: time for each in arrivals if (time := self._finder.swapped(each.content.time))}
        doubtful = list(swapped)
        contents = [each.content._replace(time=time) for each, time in swapped.items()]
        unrecorded = Q(pulled=False, imported_by=None)
        pairs = self._finder.pair(
            self._batch, contents, unrecorded, lambda at, row: self._agree(doubtful[at], row)
        )
        return {doubtful[at]: row for at, row in pairs.items()} if 1 < len(pairs) == len(doubtful) else {}

    def _agree(self, arrival: Arrival, row: RatingRow) -> bool:
        old, new = row.content, arrival.content
        if self.is_taken(row):
            return False
        if row.pulled:
            return agree_across_sources(old, new)
        own_id = row.external_id.partition(SCOPE)[0]
        other_id = arrival.has_id and not own_id.startswith("~") and own_id != arrival.id
        if other_id and not (own_id.isdigit() and self._is_row_number(arrival)):
            return False
        if same_rater(old, new):
            return True
        if differ(old.rater_key, new.rater_key) or differ(old.comment, new.comment):
            return False
        # An empty cell differs from a full one, whereas a column that a file lacks says nothing.
        reads = self._earlier.fields_read
        both_read = reads.get(row.import_id, set()) & reads[self._earlier.current.pk]
        return bool(old.comment and new.comment) or not (
            ("rater" in both_read and old.rater_key != new.rater_key)
            or ("comment" in both_read and old.comment != new.comment)
        )

    def _same_id(self, arrival: Arrival) -> list[RatingRow]:
        rows = map(self._batch.rows.get, arrival.ids())
        return [row for row in rows if row and row.content.account_id == arrival.content.account_id]

    def _is_row_number(self, arrival: Arrival) -> bool:
        """Whether its id may be only a count of the file's rows, which the next file starts again."""
        return arrival.id.isdecimal() and int(arrival.id) <= self._total_rows
