"""Writing the audit log, and keeping deleted people out of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import Any, NamedTuple

from allauth.account.models import EmailAddress
from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone

from communities import signals
from oras.models import AuditEntry, User
from oras.monitoring.logs import mask_addresses

KEPT = timedelta(days=365)

_written: ContextVar[list[AuditEntry] | None] = ContextVar("audit_entries", default=None)


class Action(NamedTuple):
    """What is to be recorded: the text, the community's slug, and the user that it concerns."""

    text: str
    community: str = ""
    user_id: int | None = None


@receiver(signals.audited)
def audit(
    actor: Any, action: str, community: str | None = "", subject: User | None = None, **kwargs: Any
) -> None:
    """Record an action. `actor` is None for a command, and `subject` is the user that it was done to."""
    entry = AuditEntry.objects.create(
        actor=actor and User.objects.filter(pk=actor.pk).first(),  # An admin may have deleted themself.
        by_command=actor is None,
        action=mask_addresses(str(action)),
        community=community or "",
        subject=subject,
    )
    if (written := _written.get()) is not None:
        written.append(entry)


@contextmanager
def entries_written() -> Iterator[list[AuditEntry]]:
    """Collect the entries that the block writes, to tell whether it has described itself."""
    written: list[AuditEntry] = []
    token = _written.set(written)
    try:
        yield written
    finally:
        _written.reset(token)


def drop_old_entries() -> None:
    AuditEntry.objects.filter(at__lt=timezone.now() - KEPT).delete()


@receiver(post_delete, sender=User)
@receiver(post_delete, sender=EmailAddress)
def forget_in_admin_history(instance: Any, **kwargs: Any) -> None:
    """Django's own history of admin edits would keep a deleted username or address as text."""
    content_type = ContentType.objects.get_for_model(instance)
    LogEntry.objects.filter(content_type=content_type, object_id=instance.pk).delete()
