"""A batch of changes to a community's ratings, made in memory and written in one transaction."""

import json
import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet
from django.dispatch import Signal

from communities.db import bulk
from communities.db.analyze import note_growth
from communities.feedback.records import Record
from communities.models import Account, Community, CommunityState, Feedback

ids_changed = Signal()
"""Sent when ratings get new external ids. `changes` maps (account id, old id) to the new id."""

ratings_added = Signal()
"""Sent when the ratings `rows` have been added to `community`."""

file_ratings_removed = Signal()
"""Sent when the ratings `rows`, which came from imported files, have been removed from `community`."""


class RatingContent(NamedTuple):
    """The content of a stored rating: all fields except its id and its source (feed or import)."""

    account_id: int
    value: str
    time: float
    rater_key: int | None
    rater_reputation: float | None
    amount: float | None
    currency: str
    role: str
    comment: str
    dimensions: dict[str, str] | None


_COLUMNS = ("external_id", "pulled", "imported_by_id", "row_number", "digest", *RatingContent._fields)
_TABLE = Feedback._meta.db_table
_UPDATE = f"""
    UPDATE {_TABLE}
    SET reply = CASE WHEN account_id = %s THEN reply ELSE '' END,
        {", ".join(f"{name} = %s" for name in _COLUMNS)}
    WHERE id = %s
"""


class RatingRow(NamedTuple):
    """One row of the Feedback table, in memory. `pk` is None if it is not stored yet."""

    external_id: str
    pulled: bool
    import_id: int | None
    row_number: int | None
    content: RatingContent
    pk: int | None = None
    digest: int | None = None
    """The hash of the feed item, to be written with the row. The stored hash is never loaded."""

    def columns(self) -> tuple[Any, ...]:
        content = self.content
        values = (*content[:-1], json.dumps(content.dimensions)) if content.dimensions else content
        return (self.external_id, self.pulled, self.import_id, self.row_number, self.digest, *values)


class RatingBatch:
    """Collects additions, edits and removals of ratings in memory, until `write` stores them.

    Create it inside a transaction, since it locks the community. Call `load_ids` for an external id before
    giving that id to a row.
    """

    def __init__(self, community: Community, ratees: Iterable[str] = ()) -> None:
        """Lock the community, and look up the accounts for the member ids in `ratees`."""
        self.community, self.state = community, CommunityState.lock(community.pk)
        # Consent is read under the community's lock, so a withdrawal is either seen here or erases this.
        self.accounts = account_ids(community, ratees)
        self.stored = Feedback.objects.filter(community=community)
        self.rows: dict[str, RatingRow] = {}
        """The loaded and the new rows, by external id."""
        self.edited: dict[int, RatingRow] = {}
        """The new version of each stored row that is to be updated, by primary key."""
        self.removed: dict[int, RatingRow] = {}
        """The stored rows that are to be deleted, by primary key."""
        self._loaded: dict[int, RatingRow] = {}
        self._rater_key = community.hasher()

    def content(self, record: Record) -> RatingContent:
        """Convert an incoming rating to the fields that are stored, which hashes its rater's id.

        Its ratee must be in `self.accounts`.
        """
        values = (
            self.accounts[record.ratee],
            record.value,
            record.time,
            self._rater_key(record.rater) if record.rater else None,
            record.rater_reputation,
            record.amount,
            record.currency,
            record.role,
            record.comment,
            record.dimensions,
        )
        return tuple.__new__(RatingContent, values)  # Faster than the class's own constructor.

    def load_ids(self, external_ids: Iterable[str]) -> None:
        self.load(self.stored.filter(external_id__among=external_ids))

    def load(self, ratings: QuerySet[Feedback]) -> list[RatingRow]:
        """Load `ratings` into the batch, and return them with the batch's edits and removals applied."""
        found = []
        for stored in read_rows(ratings):
            if (pk := stored.pk or 0) not in self._loaded:
                self._loaded[pk] = self.rows[stored.external_id] = stored
            row = self.edited.get(pk, self._loaded[pk])
            if self.rows.get(row.external_id) is row:
                found.append(row)
        return found

    def assume(self, rows: Iterable[RatingRow], gone: Mapping[int, RatingRow] | None = None) -> None:
        """Put the ratings `rows` into the batch as if they were loaded, without reading the database.

        The ratings in `gone` are treated as deleted, even if they are still stored.
        """
        for row in rows:
            self._loaded[row.pk or 0] = self.rows[row.external_id] = row
        self._loaded |= gone or {}

    def free_id(self, wanted: str) -> str:
        """Return an unused external id for a rating: `wanted`, with a random suffix if another rating has it.

        Call `load_ids` with `wanted` first.
        """
        return f"{wanted[:240]}.{secrets.token_hex(6)}" if wanted in self.rows else wanted

    def add(self, row: RatingRow) -> None:
        self.rows[row.external_id] = row

    def update(self, old: RatingRow, new: RatingRow) -> None:
        """Replace the rating `old` in the batch with its edited version `new`.

        Both have the same primary key. If the external id changes, no other rating may have the new one.
        """
        if new.external_id != old.external_id:
            del self.rows[old.external_id]
        self.rows[new.external_id] = new
        if new.pk:
            self.edited[new.pk] = new

    def remove(self, row: RatingRow) -> None:
        del self.rows[row.external_id]
        if row.pk:
            self.edited.pop(row.pk, None)
            self.removed[row.pk] = self._loaded[row.pk]

    @property
    def added(self) -> list[RatingRow]:
        return [row for row in self.rows.values() if row.pk is None]

    def counts(self) -> tuple[int, int, int]:
        """Return how many ratings this batch adds, changes and removes, as a tuple."""
        changed = sum(row.content != self._loaded[pk].content for pk, row in self.edited.items())
        return len(self.added), changed, len(self.removed)

    def write(self) -> tuple[int, int, int]:
        """Write the batch to the database, and return how many ratings were added, changed and removed."""
        remove(self.state, Feedback.objects.filter(pk__among=self.removed))
        rewritten, new = self._update(), self.added
        if new or rewritten:
            touch(self.state, rewritten=rewritten, extended=self._insert(new) if new else ())
        if from_files := [row for row in self.removed.values() if not row.pulled]:
            file_ratings_removed.send(Feedback, community=self.community, rows=from_files)
        if new:
            ratings_added.send(Feedback, community=self.community, rows=new)
        return self.counts()

    def _insert(self, new: list[RatingRow]) -> Sequence[int]:
        """Insert the new rows, and return the account id of each."""
        *sources, contents, _pks, digests = zip(*new, strict=True)
        values = [*sources, digests, *zip(*contents, strict=True)]
        columns: dict[str, Sequence[Any]] = dict(zip(_COLUMNS, values, strict=True))
        # Python's SQLite driver takes far longer to bind None or a bool than a number.
        columns = {
            name: column for name, column in columns.items() if any(each is not None for each in column)
        }
        columns |= {
            "pulled": list(map(int, columns["pulled"])),
            "community_id": [self.community.pk] * len(new),
        }
        if "dimensions" in columns:
            columns["dimensions"] = [each and json.dumps(each) for each in columns["dimensions"]]
        # Rows are sorted by account, so that each index page is visited once.
        rows = sorted(zip(*columns.values(), strict=True), key=itemgetter(list(columns).index("account_id")))
        bulk.insert(Feedback, list(columns), rows)
        note_growth(Feedback, self.community.pk, len(new))
        return columns["account_id"]

    def _update(self) -> set[int]:
        """Write the edited rows, and return the ids of the accounts whose ratings changed.

        A new external id counts as a change, since ids decide the order of ratings with the same time.
        """
        renamed, rewritten = {}, set()
        for pk, row in self.edited.items():
            loaded = self._loaded[pk]
            if row.external_id != loaded.external_id:
                renamed[loaded.content.account_id, loaded.external_id] = row
            elif row.content == loaded.content:
                continue
            rewritten |= {loaded.content.account_id, row.content.account_id}
        # An id that passes from one row to another is freed first, since uniqueness is checked row by row.
        freed = [(f"~moving {row.pk}", row.pk) for (_, old), row in renamed.items() if old in self.rows]
        updates = [(row.content.account_id, *row.columns(), pk) for pk, row in self.edited.items()]
        with connection.cursor() as cursor:
            for sql, rows in (
                (f"UPDATE {_TABLE} SET external_id = %s WHERE id = %s", freed),
                (_UPDATE, updates),
            ):
                if rows:
                    cursor.executemany(sql, rows)
        if renamed:
            ids_changed.send(Feedback, changes={old: row.external_id for old, row in renamed.items()})
        return rewritten


def read_rows(ratings: QuerySet[Feedback]) -> Iterator[RatingRow]:
    for values in ratings.values_list(*_COLUMNS[:4], *RatingContent._fields, "pk"):
        yield RatingRow(*values[:4], tuple.__new__(RatingContent, values[4:-1]), values[-1])  # type: ignore[call-arg]


def account_ids(community: Community, member_ids: Iterable[str]) -> dict[str, int]:
    return dict(community.accounts.filter(member_id__among=member_ids).values_list("member_id", "pk"))


def remove(state: CommunityState, rows: QuerySet[Feedback]) -> int:
    """Delete ratings and return their number. The caller has locked the community."""
    accounts = list(rows.values_list("account_id", flat=True))
    if accounts:
        rows.delete()
        touch(state, rewritten=set(accounts))
    return len(accounts)


def touch(state: CommunityState, *, rewritten: set[int], extended: Iterable[int] = ()) -> None:
    """Raise the version number (revision) of accounts whose ratings changed, to invalidate cached copies.

    `rewritten` accounts had ratings edited or removed. `extended` accounts only gained ratings.
    """
    revision = state.advance()
    Account.objects.filter(pk__among=rewritten).update(revision=revision, rewritten=revision)
    Account.objects.filter(pk__among=set(extended) - rewritten).update(revision=revision)
