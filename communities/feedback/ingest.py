"""The one way feedback gets in, from any source: validate, check consent, upsert in batches."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from communities.db.batches import RECORDS_AT_ONCE, batched
from communities.feedback.batch import RatingBatch, RatingRow, remove, touch
from communities.feedback.duplicates import (
    DuplicateFinder,
    agree_across_sources,
    differ,
    finder_for,
    load_near,
)
from communities.feedback.erased_raters import anonymise
from communities.feedback.records import (
    BadRecord,
    Record,
    Retraction,
    TrimmedRecord,
    leniently,
    parse_record,
    scoped_id,
)
from communities.feedback.set_aside import Unusable, keep_aside
from communities.feedback.unchanged import digests_of, unchanged_ids
from communities.models import Community, EarlierVersion, SetAside

__all__ = ["Checked", "Tally", "checked", "ingest", "open_batch", "remove", "touch"]

Checked = Record | Retraction | Unusable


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
            (self.set_aside, _("%s rejected")),
        ]
        return ", ".join(words % f"{n:,}" for n, words in counts if n) or _("nothing new")

    def add(self, other: "Tally") -> None:
        vars(self).update(Counter(vars(self)) + Counter(vars(other)))

    def add_written(self, records: int, added: int, changed: int, removed: int) -> None:
        """Add the numbers of ratings that one batch added, changed and removed.

        `records` is the number of ratings in the batch. Those neither added nor changed count as unchanged.
        """
        self.add(Tally(added, changed, max(records - added - changed, 0), removed))


def ingest(
    community: Community, items: Iterable[object], *, pulled: bool = True, listed: list[str] | None = None
) -> Tally:
    """Validate and store feedback, given as a feed's raw items or as parsed records, and return the counts.

    Each batch is one transaction. When a whole feed is read again, the caller passes the list `listed`, to
    which the items' ids are appended. Items that are already stored unchanged are then skipped without
    validation.
    """
    tally = Tally()
    for raw in batched(items, RECORDS_AT_ONCE):
        digests: list[int | None] = digests_of(community, raw) if pulled else [None] * len(raw)
        skipped = [None] * len(raw) if listed is None else unchanged_ids(community, raw, digests)
        records = [checked(item) for item, id_ in zip(raw, skipped, strict=True) if id_ is None]
        digests = [digest for digest, id_ in zip(digests, skipped, strict=True) if id_ is None]
        tally.unchanged += len(raw) - len(records)
        if listed is not None:
            listed += filter(None, skipped)
            listed += [each.reference if isinstance(each, Unusable) else each.id or "" for each in records]
        with transaction.atomic(savepoint=False):  # Under a savepoint SQLite copies each page it changes.
            _store_by_id(open_batch(community, records, tally), records, digests, pulled, tally)
    return tally


def checked(item: object) -> Checked:
    """Validate a feed item. A bad optional field is dropped; any other fault makes the item `Unusable`."""
    if isinstance(item, (Record, Retraction, Unusable)):
        return item
    try:
        record, faults = leniently(parse_record, item)
    except BadRecord as error:
        return Unusable.of(item, error)
    return TrimmedRecord.of(record, faults) if faults and isinstance(record, Record) else record


def open_batch(
    community: Community,
    items: list[Checked],
    tally: Tally,
    import_id: int | None = None,
    others: Iterable[str] = (),
) -> RatingBatch:
    """Lock the community and return a `RatingBatch` for storing these items from a feed or a file.

    Items about members who do not consent are counted in `tally`, and invalid items are stored as rejected
    rows. `others` are the ids of further members whose accounts the caller needs in the batch.
    """
    batch = RatingBatch(community, {item.ratee for item in items if item.ratee}.union(others))
    anonymise(community, items)
    aside: dict[str, Unusable] = {}
    for item in items:
        if type(item) is Record and item.ratee in batch.accounts and not aside:
            continue
        if item.ratee and item.ratee not in batch.accounts and not isinstance(item, Retraction):
            tally.no_consent += 1
        elif isinstance(item, Unusable):
            tally.set_aside += 1
            aside[item.reference] = item
        elif isinstance(item, TrimmedRecord):
            reason = _("%s. The rating is stored without that.") % item.faults
            aside[str(item.id)] = Unusable(str(item.id), reason, item.ratee)
        elif aside:
            aside.pop(str(item.id), None)
    waiting = SetAside.objects.filter(community=community)
    if waiting.exists():
        usable = {item.id for item in items if not isinstance(item, Unusable)}
        waiting.filter(reference__among=usable).delete()
    keep_aside(community, aside.values(), batch.accounts, import_id)
    return batch


def _store_by_id(
    batch: RatingBatch, items: Sequence[Checked], digests: list[int | None], pulled: bool, tally: Tally
) -> None:
    """Add, update or remove one stored rating for each feed item, matching them by the rating's id.

    Ids are unique in a community, so if several items have the same id, the last one wins.
    """
    latest = {
        item.id or "": (item, digest)
        for item, digest in zip(items, digests, strict=True)
        if not isinstance(item, Unusable)
    }
    records = sum(isinstance(item, Record) and item.ratee in batch.accounts for item in items)
    batch.load_ids(latest)
    from_files = [row for row in batch.rows.values() if not row.pulled]
    last_records = {item.id: item for item in items if isinstance(item, Record)} if from_files else {}
    batch.load_ids(scoped_id(row.external_id, row.content.account_id) for row in from_files)
    finder, new, gone = finder_for(batch.community), dict[str, RatingRow](), []
    for id_, (item, digest) in latest.items():
        row = batch.rows.get(id_)
        content = batch.content(item) if isinstance(item, Record) and item.ratee in batch.accounts else None
        if row and pulled and not row.pulled:
            row = _unless_id_collides(batch, finder, row, last_records.get(id_, item))
        if content is None:
            # A record that is now about someone who does not consent still replaces the old one.
            gone.append(id_)
            if row:
                batch.remove(row)
        elif row is None:
            new[id_] = RatingRow(id_, pulled, None, None, content, None, digest)
        elif digest or (row.content, row.pulled) != (content, pulled):
            batch.update(row, RatingRow(id_, pulled, None, None, content, row.pk, digest))
    if pulled and new and batch.stored.filter(pulled=False).exists():
        _take_over_from_files(batch, finder, new)
    batch.rows |= new
    # What the feed has retracted must not come back when an import is undone.
    EarlierVersion.objects.filter(community=batch.community, external_id__among=gone).delete()
    tally.add_written(records, *batch.write())


def _unless_id_collides(
    batch: RatingBatch, finder: DuplicateFinder, row: RatingRow, item: Record | Retraction
) -> RatingRow | None:
    """Decide whether a rating imported from a file (`row`) is the same as the feed item that has its id.

    If so, return `row`. If the two may be different ratings, return None. The file's rating then stays
    stored, under a new id if the feed item needs the old one.
    """
    same_ratee = batch.accounts.get(item.ratee or "") == row.content.account_id
    if isinstance(item, Retraction):
        numbered = row.row_number and row.external_id in (str(row.row_number), str(row.row_number - 1))
        if same_ratee or not (item.ratee or numbered):
            return row
        if not item.ratee:
            reason = _("A file's row has this number, and may be another rating. It is not retracted.")
            keep_aside(batch.community, [Unusable(item.id, reason)], {})
            return None
    elif same_ratee:
        content = batch.content(item)
        # Any two sources may both number their ratings from 1, whereas other ids seldom collide.
        plausible = not row.external_id.isdigit() and not differ(row.content.rater_key, content.rater_key)
        if plausible or finder.is_version(row.content, content):
            return row
    free_id = batch.free_id(scoped_id(row.external_id, row.content.account_id))
    batch.update(row, row._replace(external_id=free_id))
    return None


def _take_over_from_files(batch: RatingBatch, finder: DuplicateFinder, new: dict[str, RatingRow]) -> None:
    """Match `new` feed ratings to rows that a file already stored, and update those rows instead.

    A matched row then belongs to the feed, and keeps the ratee's reply.
    """
    ids, contents = list(new), [row.content for row in new.values()]

    def agree(index: int, row: RatingRow) -> bool:
        return not row.pulled and agree_across_sources(contents[index], row.content)

    stored = load_near(batch, finder, contents, Q(pulled=False))
    for index, row in finder.pair(contents, stored, agree).items():
        batch.update(row, new.pop(ids[index])._replace(pk=row.pk))
