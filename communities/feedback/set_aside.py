"""Storing rejected feedback records for review, with the reason and without the rater's id."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Self

from communities.feedback.records import BadRecord, Record, readable_id
from communities.models import Community, SetAside

_KEPT = [each.name for each in fields(Record) if each.name != "rater"]
MAX_CONTENT = 25_000


@dataclass(frozen=True)
class Unusable:
    reference: str
    reason: str
    ratee: str | None = None
    content: str = ""
    rater: str | None = None
    """The rater's id, which is never stored. It is needed to drop content by a rater who has been erased."""

    @classmethod
    def of(cls, item: object, error: BadRecord) -> Self:
        known = {name: item[name] for name in _KEPT if name in item} if isinstance(item, Mapping) else {}
        content = json.dumps(known, default=str)[:MAX_CONTENT]
        reference = readable_id(item) or f"no id ({hashlib.sha256(content.encode()).hexdigest()[:12]})"
        return cls(reference, str(error), readable_id(item, "ratee"), content, readable_id(item, "rater"))


def keep_aside(
    community: Community, items: Iterable[Unusable], accounts: Mapping[str, int], import_id: int | None = None
) -> None:
    """Store unusable records with their reasons, so that a manager can review them.

    `accounts` maps consenting members' ids to account ids. The content of a record about anyone else is not
    stored.
    """
    rows = []
    for item in items:
        account = accounts.get(item.ratee or "")
        content = item.content if account else ""
        rows.append(
            SetAside(
                community=community,
                reference=item.reference,
                reason=item.reason,
                account_id=account,
                content=content,
                imported_by_id=import_id,
            )
        )
    SetAside.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["community", "reference"],
        update_fields=["reason", "account", "content", "imported_by"],
    )
