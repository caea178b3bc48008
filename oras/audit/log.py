"""Writing and expiring the audit log, and removing deleted users from Django's own history of admin edits."""

from datetime import timedelta
from typing import Any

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


@receiver(signals.audited)
def audit(
    actor: Any, action: str, community: str | None = "", subject: User | None = None, **kwargs: Any
) -> None:
    """Add an entry to the audit log, with any e-mail address in the text `action` replaced by "[address]".

    `actor` is the user who acted, or None for the command line. `subject` is the user who was acted on.
    """
    AuditEntry.objects.create(
        actor=actor,
        by_command=actor is None,
        action=mask_addresses(str(action)),
        community=community or "",
        subject=subject,
    )


def drop_old_entries() -> None:
    AuditEntry.objects.filter(at__lt=timezone.now() - KEPT).delete()


@receiver(post_delete, sender=User)
@receiver(post_delete, sender=EmailAddress)
def forget_in_admin_history(instance: Any, **kwargs: Any) -> None:
    """Delete Django's history of admin edits to a deleted user or address, since that names them."""
    content_type = ContentType.objects.get_for_model(instance)
    LogEntry.objects.filter(content_type=content_type, object_id=instance.pk).delete()
