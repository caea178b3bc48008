"""Queueing mail in the database, and sending what is due."""

import json
import logging
from datetime import timedelta
from email.utils import make_msgid
from smtplib import SMTPRecipientsRefused
from threading import Lock

from celery import signature
from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.utils import timezone

from communities.db import keys
from communities.jobs.enqueue import enqueue
from oras.branding.mail import add_branding
from oras.models import PortalSettings, QueuedMail, User

KEPT = timedelta(days=3)  # How long a mail is retried. A link that verifies an address lasts as long.
LEASE_SECONDS = 180
LONGEST_RETRY_TICKS = 90

logger = logging.getLogger(__name__)
_sending = Lock()  # A mail server that hangs may hold one of a worker's threads, and no more.


def queue_mail(user: User | None, to: str, subject: str, body: str, *, unsubscribe_url: str = "") -> None:
    """Store a mail for a worker to send, with the portal's name before its subject.

    With `unsubscribe_url`, mail programs offer to unsubscribe in one click, as RFC 8058 describes.
    """
    subject = f"[{PortalSettings.current().name}] {subject}"
    # The id is fixed now, so that a mail program can tell a second copy from a new message.
    headers = {"Message-ID": make_msgid(domain=settings.ALLOWED_HOSTS[0])}
    if unsubscribe_url and settings.ORAS_BASE_URL:  # Mail providers can reach only a public address.
        headers["List-Unsubscribe"] = f"<{unsubscribe_url}>"
        headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    message = {"to": [to], "subject": subject, "body": body, "headers": headers}
    QueuedMail.objects.create(user=user, encrypted_message=keys.encrypt(json.dumps(message)))
    wake_worker()


def wake_worker() -> None:
    enqueue(signature("oras.tasks.dispatch_mail"))


def send_due() -> None:
    """Send every mail that is due. If a worker is killed meanwhile, one may arrive twice; none is lost."""
    if not _sending.acquire(blocking=False):
        return
    try:
        while mail := QueuedMail.objects.filter(due_at__lte=timezone.now()).order_by("due_at").first():
            _attempt(mail)
    finally:
        _sending.release()


def _attempt(mail: QueuedMail) -> None:
    """Try to send one queued mail, and then delete it or schedule a retry.

    The worker first reserves the mail by moving `due_at` ahead. Only one worker can, since the update
    requires the number of attempts to be unchanged.
    """
    row = QueuedMail.objects.filter(pk=mail.pk)
    lease_ends = timezone.now() + timedelta(seconds=settings.ORAS_LEASE_SECONDS or LEASE_SECONDS)
    if not row.filter(attempts=mail.attempts).update(attempts=mail.attempts + 1, due_at=lease_ends):
        return
    if mail.created_at < timezone.now() - KEPT:
        logger.error("Mail %d could not be sent for %d days, and is dropped.", mail.pk, KEPT.days)
        row.delete()
        return
    try:
        message = EmailMultiAlternatives(**json.loads(keys.decrypt(mail.encrypted_message)))
        add_branding(message)
        message.send()
    except Exception as error:  # Whatever is wrong with one mail must not hold up the others.
        final = isinstance(error, SMTPRecipientsRefused) and all(
            code >= 500 for code, _ in error.recipients.values()
        )
        logger.warning("Mail %d %s: %r", mail.pk, "is refused" if final else "will be tried again", error)
        if not final:
            ticks = min(2**mail.attempts, LONGEST_RETRY_TICKS)
            row.update(due_at=timezone.now() + timedelta(seconds=ticks * settings.ORAS_TICK_SECONDS))
            return
    row.delete()
