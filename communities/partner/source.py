"""The interface through which `partner serve` gets members and ratings from a file or a database."""

import sys
from dataclasses import fields
from typing import Any, Protocol

from communities.adapters.base import Page
from communities.feedback.records import Member, Record, Retraction

CONSENTING = ("1", "true", "t", "yes", "y")

_RECORD_FIELDS = [field.name for field in fields(Record)]


class SourceError(Exception):
    """`partner serve` cannot read the community's file or database at the moment.

    The message goes to the community's own log, and is not sent to the portal.
    """


class FeedSource(Protocol):
    def members(self, cursor: str, limit: int) -> Page: ...

    def feedback(self, cursor: str, limit: int, member: str = "") -> Page: ...


def feedback_item(record: Record | Retraction) -> dict[str, Any]:
    if isinstance(record, Retraction):
        return {"id": record.id, "retracted": True}
    return {name: value for name in _RECORD_FIELDS if (value := getattr(record, name)) not in (None, "")}


def member_item(member: Member) -> dict[str, Any]:
    details = {"email": member.email, "name": member.name}
    return {"id": member.id, "consent": member.consent} | {key: text for key, text in details.items() if text}


def warn(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
