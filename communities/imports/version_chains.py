"""Taking one import out of the history of some ratings.

A rating's versions form a chain. Each names the import that wrote it and, unless it is the stored one, the
import that replaced it. If a later import found the undone one's version unchanged, it is that version's
heir and takes its place in the chain. Otherwise the link is cut out, and the version before it moves up.

An import that is replaced keeps its links to later versions. Its other ratings are removed in the name of
the import that replaces it, so that undoing that one brings them back.
"""

import json
from collections import Counter
from collections.abc import Iterator

import numpy as np
from django.db.models import Q

from communities.consent.accounts import admit
from communities.db import keys
from communities.feedback.batch import RatingBatch, RatingContent, RatingRow, ids_changed, touch
from communities.feedback.duplicates import DuplicateFinder, agree_across_sources
from communities.feedback.records import SCOPE, Member
from communities.imports.versions import COLUMNS, keep_versions
from communities.models import EarlierVersion, Feedback, Import, UnchangedRows
from communities.models.imports import IN_FORCE
from communities.models.people import Basis


def unlink(undone: Import, pks: list[int]) -> Counter[str]:
    """Counts the ratings removed, restored, and kept for a later import. Use it in a transaction."""
    batch, tally, heirs = RatingBatch(undone.community), Counter[str](), _heirs(undone, pks)
    own = {undone.pk}
    if undone.replaced_by_id:  # All the replaced readings of one file count as one link.
        readings = undone.community.imports.filter(
            file_key=undone.file_key, selection_key=undone.selection_key
        )
        own |= set(readings.exclude(replaced_by=None).values_list("pk", flat=True))
    stored = {row.pk: row for row in batch.load(Feedback.objects.filter(pk__among=pks, imported_by__in=own))}
    versions = list(EarlierVersion.objects.filter(feedback_id__among=pks))
    before = {
        each.feedback_id: each
        for each in versions
        if each.replaced_by_id in own and each.imported_by_id not in own
    }
    after = {
        each.feedback_id: each
        for each in versions
        if each.imported_by_id in own and each.replaced_by_id not in own
    }
    batch.load_ids(each.external_id for each in before.values())
    added_again = _added_again(undone, [each for each in before.values() if each.removed])
    relinked, returning, moved = list[EarlierVersion](), [], {}
    for pk in pks:
        old, superseded, row = before.get(pk), after.get(pk), stored.get(pk)
        heir, number = heirs.get(pk, (0, 0))
        next_import, next_pk = (superseded.replaced_by_id, pk) if superseded else added_again.get(pk, (0, 0))
        if undone.replaced_by_id and (heir or next_import):
            before.pop(pk, None)
            after.pop(pk, None)
        elif heir and (not next_import or heir < next_import):
            if row:
                batch.edit(row)
                row.import_id, row.row_number = heir, row.row_number and number
            if superseded:
                superseded.imported_by_id, superseded.row_number = heir, superseded.row_number and number
            if old:
                old.replaced_by_id = heir
            relinked += filter(None, [old, superseded])
            tally["kept"] += bool(row or superseded)
        elif next_import:
            if old:
                old.replaced_by_id, old.feedback_id = next_import, next_pk
                old.removed = bool(superseded and superseded.removed)
                relinked.append(old)
            if next_pk != pk:
                moved[pk] = next_pk
            tally["kept"] += bool(superseded and not superseded.removed)
        elif row and old:
            _revert(batch, row, old)
            tally["restored"] += 1
        elif row:
            batch.remove(row)
        elif old and old.removed:
            returning.append(old)
    if undone.replaced_by:
        keep_versions(_last_replacement(undone), [], batch.removed)
    else:
        _free_numbers(undone, batch.removed)
    tally["removed"] += batch.write()[2]
    tally["restored"] += _bring_back(batch, returning)
    EarlierVersion.objects.filter(
        pk__among=[each.pk for each in (*before.values(), *after.values())]
    ).delete()
    EarlierVersion.objects.bulk_create(relinked)
    _follow_moves(undone, moved)
    return tally


def _last_replacement(each: Import) -> Import:
    return _last_replacement(each.replaced_by) if each.replaced_by else each


def _free_numbers(undone: Import, removed: list[RatingRow]) -> None:
    """The next file may count from 1 too, and its ratings must not inherit these ones' disputes."""
    rows = sum(undone.counts.values())
    changes = {
        (row.content.account_id, row.external_id): f"~undone {row.pk}"
        for row in removed
        if (number := row.external_id.partition(SCOPE)[0]).isdecimal() and int(number) <= rows
    }
    if changes:
        ids_changed.send(Feedback, changes=changes)


def _unchanged_rows(undone: Import) -> Iterator[tuple[UnchangedRows, np.ndarray]]:
    rows = UnchangedRows.objects.filter(
        found_by__community=undone.community_id, found_by__status__in=IN_FORCE
    )
    for pk in list(rows.order_by("found_by", "pk").values_list("pk", flat=True)):
        for each in rows.filter(pk=pk):
            yield each, np.frombuffer(each.pairs, "<i8").reshape(-1, 2)


def _heirs(undone: Import, pks: list[int]) -> dict[int, tuple[int, int]]:
    """For each rating, the first later import that found it unchanged, and its row number in that file."""
    heirs, wanted = dict[int, tuple[int, int]](), np.array(pks)
    for unchanged, pairs in _unchanged_rows(undone):
        if unchanged.found_by_id > undone.pk:
            for pk, number in pairs[np.isin(pairs[:, 0], wanted)].tolist():
                heirs.setdefault(pk, (unchanged.found_by_id, number))
    return heirs


def _added_again(undone: Import, removed: list[EarlierVersion]) -> dict[int, tuple[int, int]]:
    """For each removed rating, the first later import that added it as a new row, and that row's key."""
    later = Q(community=undone.community, imported_by__gt=undone.pk)
    later &= Q(external_id__among=[each.external_id for each in removed])
    fields = ("imported_by", "external_id", "account__key")
    written = [
        *Feedback.objects.filter(later).values_list(*fields, "account__key", "pk"),
        *EarlierVersion.objects.filter(later).values_list(*fields, "member_key", "feedback_id"),
    ]
    written.sort(key=lambda each: -each[0])
    first = {(id_, key or closed_key): (by, pk) for by, id_, key, closed_key, pk in written}
    accounts = undone.community.accounts.filter(pk__among={each.account_id or 0 for each in removed})
    key_of = dict(accounts.values_list("pk", "key"))
    return {
        each.feedback_id: found
        for each in removed
        if (found := first.get((each.external_id, key_of.get(each.account_id or 0, each.member_key))))
    }


def _follow_moves(undone: Import, moved: dict[int, int]) -> None:
    """Two chains have become one, so what other imports found unchanged is now under the new primary key."""
    for unchanged, pairs in _unchanged_rows(undone) if moved else ():
        unchanged.pairs = np.array([(moved.get(pk, pk), row) for pk, row in pairs.tolist()], "<i8").tobytes()
        unchanged.save()


def _revert(batch: RatingBatch, row: RatingRow, old: EarlierVersion) -> None:
    """The reply stays as it is now."""
    batch.edit(row, "" if old.external_id in batch.rows else old.external_id)
    row.content = _content(old)._replace(account_id=row.content.account_id)
    row.pulled, row.import_id, row.row_number = old.pulled, old.imported_by_id, old.row_number


def _bring_back(batch: RatingBatch, versions: list[EarlierVersion]) -> int:
    """Store removed ratings again, with their replies, unless the feed has brought them since."""
    _reopen_accounts(batch, [each for each in versions if each.account_id is None])
    versions = [each for each in versions if each.account_id]
    contents = list(map(_content, versions))

    def agree(index: int, row: RatingRow) -> bool:
        return not versions[index].pulled and agree_across_sources(contents[index], row.content)

    pulled = DuplicateFinder(batch.community).pair(batch, contents, Q(pulled=True), agree)
    restored = []
    for index, old in enumerate(versions):
        holder = batch.rows.get(old.external_id)
        if index not in pulled and not (
            holder and holder.pulled and holder.content.account_id == old.account_id
        ):
            old.external_id = batch.free_id(old.external_id)
            restored.append(Feedback(pk=old.feedback_id, **{name: getattr(old, name) for name in COLUMNS}))
            batch.rows[old.external_id] = RatingRow(
                old.external_id, False, None, None, contents[index], old.pk
            )
    if restored:
        Feedback.objects.bulk_create(restored)
        touch(batch.state, rewritten={each.account_id for each in restored})
    return len(restored)


def _reopen_accounts(batch: RatingBatch, versions: list[EarlierVersion]) -> None:
    """A member who has withdrawn meanwhile gets no account, and their ratings stay out."""
    listed = (json.loads(keys.decrypt(text)) for text in {each.encrypted_member for each in versions})
    admit(batch.community, [Member(id_, True, email) for id_, email in listed], Basis.FILE)
    reopened = batch.community.accounts.filter(key__among={each.member_key for each in versions})
    accounts = dict(reopened.values_list("key", "pk"))
    for each in versions:
        each.account_id = accounts.get(each.member_key or 0)


def _content(version: EarlierVersion) -> RatingContent:
    return RatingContent(*(getattr(version, name) for name in RatingContent._fields))
