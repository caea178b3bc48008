"""Writing the undo of an import to the database: to the ratings, and to the records kept for later undos."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable

from django.db.models import Q

from communities.consent.accounts import admit
from communities.db import keys
from communities.feedback.batch import (
    RatingBatch,
    RatingContent,
    RatingRow,
    ids_changed,
    ratings_added,
    touch,
)
from communities.feedback.duplicates import agree_across_sources, finder_for, load_near
from communities.feedback.records import SCOPE, Member
from communities.imports import journal
from communities.imports.undo_plan import History, Step, step_for
from communities.models import EarlierVersion, Feedback, Import
from communities.models.people import Basis


def unlink(undone: Import, pks: list[int]) -> Counter[str]:
    """Reverse an import's changes to the ratings with these primary keys. Call this inside a transaction.

    Returns how many ratings were removed, restored, and kept because a later import has them too. If the
    import is being replaced by another import of its file, the ratings removed here are recorded as removed
    by that replacement. Undoing the replacement then brings them back.
    """
    batch, steps = RatingBatch(undone.community), defaultdict[Step, list[History]](list)
    for history in journal.histories(undone, _readings(undone), pks):
        steps[step_for(history, replaced=undone.replaced_by_id is not None)].append(history)
    steps.pop(Step.LEAVE, None)
    histories = [history for group in steps.values() for history in group]
    batch.assume(each.stored for each in histories if each.stored)
    batch.load_ids(each.before.external_id for each in histories if each.before)

    kept = sum(_hand_over(batch, each) for each in steps[Step.HAND_OVER]) + sum(
        map(_bypass, steps[Step.BYPASS])
    )
    for history in steps[Step.ERASE]:
        assert history.stored
        batch.remove(history.stored)
    for history in steps[Step.REVERT]:
        _revert(batch, history)
    if undone.replaced_by:
        journal.keep_versions(_last_replacement(undone), [], batch.removed)
    removed = batch.write()[2]
    if not undone.replaced_by:
        _free_numbers(undone, batch.removed.values())
    restored = _bring_back(batch, [each.before for each in steps[Step.RESTORE] if each.before])

    relinked = [
        *_versions(steps[Step.HAND_OVER]),
        *(each.before for each in steps[Step.BYPASS] if each.before),
    ]
    EarlierVersion.objects.filter(pk__among=[each.pk for each in _versions(histories)]).delete()
    EarlierVersion.objects.bulk_create(relinked)
    successors = {each.pk: each.successor.pk for each in steps[Step.BYPASS] if each.successor}
    journal.follow_moves(undone, {old: new for old, new in successors.items() if old != new})
    return Counter(removed=removed, restored=restored + len(steps[Step.REVERT]), kept=kept)


def _readings(undone: Import) -> set[int]:
    """Return the ids of the imports whose changes are reversed together with those of `undone`.

    That is `undone` alone, unless it is being replaced. The other replaced imports of its file are then
    included.
    """
    if not undone.replaced_by_id:
        return {undone.pk}
    same_file = undone.community.imports.filter(file_key=undone.file_key, selection_key=undone.selection_key)
    return {undone.pk, *same_file.exclude(replaced_by=None).values_list("pk", flat=True)}


def _versions(histories: list[History]) -> list[EarlierVersion]:
    return [version for each in histories for version in (each.before, each.superseded) if version]


def _hand_over(batch: RatingBatch, history: History) -> bool:
    """Credit the undone import's change to a rating to a later import whose file asked for the same change.

    Returns True if that change stored the rating, and False if it only removed the rating.
    """
    assert history.heir
    heir, number = history.heir
    if row := history.stored:
        batch.update(row, row._replace(import_id=heir, row_number=row.row_number and number))
    if version := history.superseded:
        version.imported_by_id, version.row_number = heir, version.row_number and number
    if history.before:
        history.before.replaced_by_id = heir
    return bool(row or version)


def _bypass(history: History) -> bool:
    """Drop the undone import's version from a rating's history, where a later import has overwritten it.

    The later version then directly follows the one from before the undone import. Returns True if the undone
    import had written the rating and the later import did not remove it.
    """
    assert history.successor
    version = history.superseded
    if before := history.before:
        before.replaced_by_id, before.feedback_id = history.successor
        before.removed = bool(version and version.removed)
    return bool(version and not version.removed)


def _revert(batch: RatingBatch, history: History) -> None:
    """Restore the version of a rating from before the undone import.

    The ratee's current reply is kept. The current external id is kept too, if another rating has taken the
    earlier id.
    """
    row, old = history.stored, history.before
    assert row
    assert old
    id_ = row.external_id if old.external_id in batch.rows else old.external_id
    content = _content(old)._replace(account_id=row.content.account_id)
    batch.update(row, _row(old, row.pk)._replace(external_id=id_, content=content))


def _last_replacement(each: Import) -> Import:
    return _last_replacement(each.replaced_by) if each.replaced_by else each


def _free_numbers(undone: Import, removed: Iterable[RatingRow]) -> None:
    """Detach ratees' disputes from the ratings that an undo removed, if their ids were only row numbers.

    The next file may number its rows from 1 too, and its ratings must not inherit those disputes.
    """
    rows = sum(undone.counts.values())
    changes = {
        (row.content.account_id, row.external_id): f"~undone {row.pk}"
        for row in removed
        if (number := row.external_id.partition(SCOPE)[0]).isdecimal() and int(number) <= rows
    }
    if changes:
        ids_changed.send(Feedback, changes=changes)


def _bring_back(batch: RatingBatch, versions: list[EarlierVersion]) -> int:
    """Restore the ratings that an undone import had removed, with their replies, and return their number.

    A rating is skipped if the community's feed has supplied it again since.
    """
    _reopen_accounts(batch, [each for each in versions if each.account_id is None])
    versions = [each for each in versions if each.account_id]
    contents = list(map(_content, versions))

    def agree(index: int, row: RatingRow) -> bool:
        return not versions[index].pulled and agree_across_sources(contents[index], row.content)

    finder = finder_for(batch.community)
    pulled = finder.pair(contents, load_near(batch, finder, contents, Q(pulled=True)), agree)
    restored, rows = [], []
    for index, old in enumerate(versions):
        holder = batch.rows.get(old.external_id)
        if index not in pulled and not (
            holder and holder.pulled and holder.content.account_id == old.account_id
        ):
            old.external_id = batch.free_id(old.external_id)
            restored.append(
                Feedback(pk=old.feedback_id, **{name: getattr(old, name) for name in journal.COLUMNS})
            )
            rows.append(_row(old, old.feedback_id))
            batch.assume(rows[-1:])
    if restored:
        Feedback.objects.bulk_create(restored)
        touch(batch.state, rewritten={each.account_id for each in restored})
        ratings_added.send(Feedback, community=batch.community, rows=rows)
    return len(restored)


def _reopen_accounts(batch: RatingBatch, versions: list[EarlierVersion]) -> None:
    """Reopen the closed accounts of ratings being restored, except for members who have withdrawn."""
    listed = (json.loads(keys.decrypt(text)) for text in {each.encrypted_member for each in versions})
    admit(batch.community, [Member(id_, True, email) for id_, email in listed], Basis.FILE)
    reopened = batch.community.accounts.filter(key__among={each.member_key for each in versions})
    accounts = dict(reopened.values_list("key", "pk"))
    for each in versions:
        each.account_id = accounts.get(each.member_key or 0)


def _row(version: EarlierVersion, pk: int | None) -> RatingRow:
    source = version.external_id, version.pulled, version.imported_by_id, version.row_number
    return RatingRow(*source, _content(version), pk)


def _content(version: EarlierVersion) -> RatingContent:
    return RatingContent(*(getattr(version, name) for name in RatingContent._fields))
