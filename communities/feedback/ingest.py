"""The one way feedback gets in, from any source: validate, check consent, upsert in batches."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.db import bulk
from communities.db.analyze import note_growth
from communities.db.batches import RECORDS_AT_ONCE, batched
from communities.feedback.records import BadRecord, Record, Retraction, parse_record
from communities.feedback.set_aside import Unusable, keep_aside
from communities.models import Account, Community, CommunityState, Feedback, SetAside

_CHECKED = (Record, Retraction, Unusable)
_FIELDS = (
    *("account_id", "pulled", "value", "time", "rater_key", "rater_reputation"),
    *("amount", "currency", "role", "dimensions", "comment"),
)
_DIMENSIONS = _FIELDS.index("dimensions")
_UPDATE = f"""
    UPDATE {Feedback._meta.db_table}
    SET reply = CASE WHEN account_id = %s THEN reply ELSE '' END,
        {", ".join(f"{name} = %s" for name in _FIELDS)}
    WHERE community_id = %s AND external_id = %s
"""


@dataclass
class Tally:
    """How many records were added, changed, skipped and so on."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    no_consent: int = 0
    set_aside: int = 0

    def __str__(self) -> str:
        counts = [
            (self.added, _("%s added")),
            (self.changed, _("%s changed")),
            (self.unchanged, _("%s unchanged")),
            (self.removed, _("%s removed")),
            (self.no_consent, _("%s without consent")),
            (self.set_aside, _("%s set aside")),
        ]
        return ", ".join(words % f"{n:,}" for n, words in counts if n) or _("nothing new")

    def add(self, other: "Tally") -> None:
        vars(self).update(Counter(vars(self)) + Counter(vars(other)))


def ingest(community: Community, items: Iterable[object], *, pulled: bool = True) -> Tally:
    """Store a feed's raw items, or records that are already parsed. Each batch is one transaction."""
    tally = Tally()
    for batch in batched(map(checked, items), RECORDS_AT_ONCE):
        with transaction.atomic(savepoint=False):  # Under a savepoint SQLite copies each page it changes.
            _Batch(community, CommunityState.lock(community.pk), pulled, tally).store(batch)
    return tally


def checked(item: object) -> Record | Retraction | Unusable:
    if isinstance(item, _CHECKED):
        return item
    try:
        return parse_record(item)
    except BadRecord as error:
        return Unusable.of(item, error)


def remove(state: CommunityState, rows: QuerySet[Feedback]) -> int:
    """Delete ratings and return their number. The caller holds the community's lock."""
    accounts = list(rows.values_list("account_id", flat=True))
    if accounts:
        rows.delete()
        touch(state, rewritten=set(accounts))
    return len(accounts)


def touch(state: CommunityState, *, rewritten: set[int], extended: Iterable[int] = ()) -> None:
    revision = state.advance()
    Account.objects.filter(pk__among=rewritten).update(revision=revision, rewritten=revision)
    Account.objects.filter(pk__among=set(extended) - rewritten).update(revision=revision)


@dataclass
class _Batch:
    community: Community
    state: CommunityState
    pulled: bool
    tally: Tally
    rows: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    gone: set[str] = field(default_factory=set)

    def store(self, batch: list[Record | Retraction | Unusable]) -> None:
        ratees = {item.ratee for item in batch if not isinstance(item, Retraction) and item.ratee}
        # Consent is read under the community's lock, so a withdrawal is either seen here or erases this.
        accounts = dict(
            Account.objects.filter(community=self.community, member_id__among=ratees).values_list(
                "member_id", "pk"
            )
        )
        rater_key = self.community.hasher()
        aside: dict[str, Unusable] = {}
        for item in batch:
            if isinstance(item, Unusable):
                if item.ratee and item.ratee not in accounts:
                    self.tally.no_consent += 1
                else:
                    self.tally.set_aside += 1
                    aside[item.reference] = item
                continue
            assert item.id is not None, "rows without an id get one before they are ingested"
            aside.pop(item.id, None)
            if isinstance(item, Record) and item.ratee in accounts:
                self.gone.discard(item.id)
                self.tally.unchanged += item.id in self.rows  # Of an id repeated in a batch, the last counts.
                self.rows[item.id] = (
                    *(accounts[item.ratee], self.pulled, item.value, item.time),
                    *(rater_key(item.rater) if item.rater else None, item.rater_reputation),
                    *(item.amount, item.currency, item.role, item.dimensions, item.comment),
                )
            else:
                # A record that is now about someone who does not consent still replaces the old one.
                self.tally.no_consent += isinstance(item, Record)
                self.rows.pop(item.id, None)
                self.gone.add(item.id)

        stored = Feedback.objects.filter(community=self.community)
        self.tally.removed += remove(self.state, stored.filter(external_id__among=self.gone))
        self._upsert(stored)
        waiting = SetAside.objects.filter(community=self.community)
        if waiting.exists():
            waiting.filter(reference__among=[*self.rows, *self.gone]).delete()
        keep_aside(self.community, aside.values(), accounts)

    def _upsert(self, stored: QuerySet[Feedback]) -> None:
        before = {
            row[0]: row[1:]
            for row in stored.filter(external_id__among=self.rows).values_list("external_id", *_FIELDS)
        }
        extended, rewritten, inserts, updates = set(), set(), list[Any](), list[Any]()
        community_id = self.community.pk
        for external_id, row in self.rows.items():
            old = before.get(external_id)
            if old == row:
                self.tally.unchanged += 1
                continue
            if row[_DIMENSIONS]:
                row = (*row[:_DIMENSIONS], json.dumps(row[_DIMENSIONS]), *row[_DIMENSIONS + 1 :])
            if old is None:
                extended.add(row[0])
                inserts.append((community_id, external_id, *row))
            else:
                rewritten |= {old[0], row[0]}
                updates.append((row[0], *row, community_id, external_id))
        self.tally.added += len(inserts)
        self.tally.changed += len(updates)
        if updates:
            with connection.cursor() as cursor:
                cursor.executemany(_UPDATE, updates)
        if inserts:
            inserts.sort(key=itemgetter(2))  # By account, so that each index page is visited once.
            bulk.insert(Feedback, ("community_id", "external_id", *_FIELDS), inserts)
            note_growth(Feedback, community_id, len(inserts))
        if inserts or updates:
            touch(self.state, rewritten=rewritten, extended=extended)
