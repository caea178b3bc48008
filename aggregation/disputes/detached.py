"""Keeping a dispute in force while a file's rating is gone, as between an undo and the next import.

The rating may come back under another id, date or rater, since an import is undone in order to correct it.
So it is recognised by several traits, each kept as a keyed hash. If its account is closed meanwhile, the
dispute is erased with its texts, and only an upheld decision stays.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from aggregation.models import DetachedDispute, Dispute
from communities.feedback.batch import RatingRow
from communities.feedback.duplicates import finder_for
from communities.feedback.records import SCOPE
from communities.models import Community

Traits = dict[str, int]
_CERTAIN = 10


def detach(community: Community, rows: Collection[RatingRow], **kwargs: Any) -> None:
    """Remember the traits of the disputed ones among these ratings, which are being removed."""
    by_reference = {(row.content.account_id, row.external_id): row for row in rows}
    disputes = Dispute.objects.filter(account__pk__among={account for account, _id in by_reference})
    for dispute in disputes.select_related("account"):
        if dispute.account and (row := by_reference.get((dispute.account.pk, dispute.reference))):
            [traits] = _traits(community, dispute.account.key, [row])
            values = {"community": community, "member_key": dispute.account.key, "traits": traits}
            DetachedDispute.objects.update_or_create(dispute=dispute, defaults=values)


def keep_decisions(account_ids: Collection[int], **kwargs: Any) -> None:
    """These accounts are about to be closed for lack of ratings, and their disputes will go with them."""
    upheld = Dispute.objects.filter(
        account__pk__among=account_ids, decision__in=[Dispute.Decision.HIDDEN, Dispute.Decision.LEFT_OUT]
    )
    for dispute in upheld:
        DetachedDispute.objects.filter(dispute=dispute).update(
            dispute=None, kind=dispute.kind, decision=dispute.decision
        )


def reattach(community: Community, rows: Sequence[RatingRow], **kwargs: Any) -> None:
    """Put each detached dispute back on the one of these new ratings that is most like its own, if any is."""
    if not (waiting := list(community.detached_disputes.all())):
        return
    accounts = community.accounts.filter(key__among={each.member_key for each in waiting})
    key_of = dict(accounts.values_list("pk", "key"))
    by_member = defaultdict[int, list[RatingRow]](list)
    for row in rows:
        if row.content.account_id in key_of:
            by_member[key_of[row.content.account_id]].append(row)
    traits = {key: _traits(community, key, found) for key, found in by_member.items()}
    for detached in waiting:
        scores = [_likeness(detached.traits, each) for each in traits.get(detached.member_key, ())]
        if max(scores, default=0) >= 2:
            _attach(detached, by_member[detached.member_key][scores.index(max(scores))])


def _attach(detached: DetachedDispute, row: RatingRow) -> None:
    if detached.dispute_id:
        Dispute.objects.filter(pk=detached.dispute_id).update(reference=row.external_id)
    else:
        dispute = Dispute(account_id=row.content.account_id, reference=row.external_id, kind=detached.kind)
        dispute.decision, dispute.decided_at = detached.decision, dispute.opened_at
        dispute.reason = _("This was decided before the rating was removed and imported again.")
        dispute.save()
    detached.delete()


def _likeness(old: Traits, new: Traits) -> int:
    """An id, or a row of the same file, settles it. Otherwise each trait counts for or against."""
    same = {name for name in old.keys() & new.keys() if old[name] == new[name]}
    different = (old.keys() & new.keys()) - same
    if "id" in same or {"file", "row"} <= same:
        return _CERTAIN
    if "id" in different or ("file" in same and "row" in different):
        return 0
    content = {"date", "value", "rater", "comment"}
    return len(same & {"number", "time", *content}) - len(different & content)


def _traits(community: Community, member_key: int, rows: Iterable[RatingRow]) -> list[Traits]:
    keyed, finder, zone = community.hasher("trait"), finder_for(community), ZoneInfo(community.time_zone)
    files = dict(community.imports.values_list("pk", "file_key"))

    def traits(row: RatingRow) -> Traits:
        content, id_ = row.content, row.external_id.partition(SCOPE)[0]
        day = datetime.fromtimestamp(content.time, zone)
        plain = {
            "file": files.get(row.import_id or 0),
            "row": row.row_number,
            # Another file may give the same number to another rating.
            "number" if id_.isdecimal() else "id": None if id_.startswith("~") else id_,
            "date": (day.year, *sorted([day.month, day.day])),  # The same under either --date-order.
            "time": int(content.time) if int(content.time) % 60 else None,
            "value": finder.meaning(content.value),
            "rater": content.rater_key,
            "comment": content.comment,
        }
        return {name: keyed(ascii((member_key, name, value))) for name, value in plain.items() if value}

    return list(map(traits, rows))
