"""Keeping a dispute in force when its rating is removed, and later imported again.

An import is usually undone in order to correct it, so the rating may come back with another id, date or
rater. It is therefore recognised by several traits, each stored as a keyed hash. If the rating's account is
closed meanwhile, the dispute is erased with its texts, and only an upheld decision is kept.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from aggregation.models import DetachedDispute, Dispute
from communities.feedback.batch import RatingRow, read_rows
from communities.feedback.duplicates import finder_for
from communities.feedback.records import SCOPE
from communities.models import Community, Feedback

Traits = dict[str, int]
_LIKELY, _CERTAIN = 2, 10


def detach(community: Community, rows: Collection[RatingRow], **kwargs: Any) -> None:
    """Remember how to recognise each disputed rating among `rows`, which are about to be removed.

    Hashes of the rating's traits (its id, date, value and so on) are stored in a `DetachedDispute`, so that
    the dispute applies again if the rating comes back.
    """
    by_reference = {(row.content.account_id, row.external_id): row for row in rows}
    disputes = Dispute.objects.filter(account__pk__among={account for account, _id in by_reference})
    for dispute in disputes.select_related("account"):
        if (account := dispute.account) and (row := by_reference.get((account.pk, dispute.reference))):
            [traits] = _traits(community, account.key, [row])
            if account.email:
                traits["address"] = community.hasher("trait")(account.email)
            values = {"community": community, "member_key": account.key, "traits": traits}
            detached, _new = DetachedDispute.objects.update_or_create(dispute=dispute, defaults=values)
            if account.email:
                # An import that replaces another has added its ratings before the earlier ones are removed.
                siblings = community.accounts.filter(email=account.email).exclude(pk=account.pk)
                found = list(read_rows(Feedback.objects.filter(account__in=siblings)))
                _attach_likeliest(detached, found, _traits(community, account.key, found), _CERTAIN)


def keep_decisions(account_ids: Collection[int], **kwargs: Any) -> None:
    """Save the upheld decisions about removed ratings, before the accounts of those ratings are closed.

    Closing an account erases its disputes, so each decision is copied to the `DetachedDispute`.
    """
    upheld = Dispute.objects.filter(
        account__pk__among=account_ids, decision__in=[Dispute.Decision.HIDDEN, Dispute.Decision.LEFT_OUT]
    )
    for dispute in upheld:
        DetachedDispute.objects.filter(dispute=dispute).update(
            dispute=None, kind=dispute.kind, decision=dispute.decision
        )


def reattach(community: Community, rows: Sequence[RatingRow], **kwargs: Any) -> None:
    """Link disputes whose rating was removed to that rating again, if it is among the newly added `rows`.

    A rating may come back under another member id with the same e-mail address, as when a file is first read
    by address and then by username. In that case only a certain match counts.
    """
    if not (waiting := list(community.detached_disputes.all())):
        return
    by_account = defaultdict[int, list[RatingRow]](list)
    for row in rows:
        by_account[row.content.account_id].append(row)
    keyed = community.hasher("trait")
    by_member, by_address = dict[int, list[RatingRow]](), defaultdict[int | None, list[RatingRow]](list)
    for pk, key, address in community.accounts.filter(pk__among=by_account).values_list("pk", "key", "email"):
        by_member[key] = by_account[pk]
        if address:
            by_address[keyed(address)] += by_account[pk]

    @cache
    def candidates(member_key: int, address: int | None) -> tuple[list[RatingRow], list[Traits]]:
        found = by_address.get(address, []) if address else by_member.get(member_key, [])
        return found, _traits(community, member_key, found) if found else []

    for each in waiting:
        attached = _attach_likeliest(each, *candidates(each.member_key, None), _LIKELY)
        if not attached and "address" in each.traits:
            _attach_likeliest(each, *candidates(each.member_key, each.traits["address"]), _CERTAIN)


def _attach_likeliest(
    detached: DetachedDispute, rows: list[RatingRow], traits: list[Traits], needed: int
) -> bool:
    """Link a dispute to the rating in `rows` that is most like its removed one, and return whether it did.

    Nothing is linked unless that rating's `_likeness` score is at least `needed`.
    """
    scores = [_likeness(detached.traits, each) for each in traits]
    if found := max(scores, default=0) >= needed:
        _attach(detached, rows[scores.index(max(scores))])
    return found


def _attach(detached: DetachedDispute, row: RatingRow) -> None:
    if detached.dispute_id:
        Dispute.objects.filter(pk=detached.dispute_id).update(
            account=row.content.account_id, reference=row.external_id
        )
    else:
        dispute = Dispute(account_id=row.content.account_id, reference=row.external_id, kind=detached.kind)
        dispute.decision, dispute.decided_at = detached.decision, dispute.opened_at
        dispute.reason = _("This was decided before the rating was removed and imported again.")
        dispute.save()
    detached.delete()


def _likeness(old: Traits, new: Traits) -> int:
    """Score how likely it is that two sets of hashed traits describe the same rating.

    The same id, or the same row of the same file, gives `_CERTAIN`. Otherwise matching traits, such as the
    date or the rater, raise the score, and differing ones lower it.
    """
    same = {name for name in old.keys() & new.keys() if old[name] == new[name]}
    different = (old.keys() & new.keys()) - same
    if "id" in same or {"file", "row"} <= same:
        return _CERTAIN
    if "id" in different or ("file" in same and "row" in different):
        return 0
    content = {"date", "value", "rater", "comment"}
    return len(same & {"number", "time", *content}) - len(different & content)


def _traits(community: Community, member_key: int, rows: Iterable[RatingRow]) -> list[Traits]:
    """Return hashes of what identifies each rating: its file, row, id, date, value, rater and comment.

    The hashes are keyed, and salted with the member's key.
    """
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
