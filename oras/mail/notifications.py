"""Queueing notifications for users, and mailing each user theirs together in one digest."""

from collections.abc import Iterable
from datetime import timedelta
from itertools import groupby
from typing import Any

from allauth.account.models import EmailAddress
from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from communities import signals
from communities.db import keys
from communities.models import Community
from communities.origin import mail_origin
from oras.mail.outbox import KEPT, queue_mail
from oras.mail.unsubscribing import url_for_user
from oras.models import Notification, User

DIGEST_TICKS = 30
"""A user gets at most one digest in this many ticks of the scheduler."""
MAX_LINES = 20
"""The most notices of one kind that a digest shows. The rest are only counted."""
STAFF_KINDS = {
    Notification.Kind.ATTENTION,
    Notification.Kind.PULLS,
    Notification.Kind.OWNERS,
    Notification.Kind.REPORT,
    Notification.Kind.WEBHOOKS,
}


@receiver(signals.notify)
def notify(
    kind: str,
    user_ids: Iterable[int | None],
    text: str,
    path: str = "",
    details: Iterable[str] = (),
    **kwargs: Any,
) -> None:
    """Queue `text` for these users' next digests, with a link to `path` and a list of `details`."""
    kind = Notification.Kind(kind)
    link = [mail_origin() + path] if path else []
    line = "\n  ".join(
        " ".join(str(each).split()) for each in [text, *link, *(f"* {each}" for each in details)]
    )
    Notification.objects.bulk_create(
        Notification(user=user, kind=kind, encrypted_text=keys.encrypt(line))
        for user in User.objects.filter(pk__among=set(filter(None, user_ids)))
        if kind not in user.muted_mail and (user.is_active or kind not in STAFF_KINDS)
    )


def admin_ids() -> list[int]:
    return list(User.objects.filter(is_superuser=True, is_active=True).values_list("pk", flat=True))


def managers_or_admins(community: Community) -> list[int]:
    return list(community.managers.filter(is_active=True).values_list("pk", flat=True)) or admin_ids()


def address_of(user: User) -> str:
    """Return the e-mail address that a user's notifications go to, or "" if there is none.

    A verified address is preferred. Only admins and managers are mailed at an unverified one.
    """
    verified = EmailAddress.objects.filter(user=user, verified=True).order_by("-primary", "pk").first()
    return verified.email if verified else user.email if user.is_admin_or_manager() else ""


def queue_digests() -> None:
    now = timezone.now()
    Notification.objects.filter(created_at__lt=now - KEPT).delete()
    interval = timedelta(seconds=DIGEST_TICKS * settings.ORAS_TICK_SECONDS)
    due = User.objects.filter(Q(last_digest_at=None) | Q(last_digest_at__lte=now - interval))
    for user in due.filter(pk__in=Notification.objects.values("user")):
        try:
            with transaction.atomic():
                if due.filter(pk=user.pk).update(last_digest_at=now):  # Only one worker's update succeeds.
                    _queue_digest(user)
        except keys.WrongKey:  # This user's notifications wait for the right key. Others may be readable.
            continue


def _queue_digest(user: User) -> None:
    waiting = list(user.notifications.order_by("pk"))
    sections = []
    for kind in Notification.Kind:
        lines = [keys.decrypt(each.encrypted_text) for each in waiting if each.kind == kind]
        if lines and kind not in user.muted_mail:
            shown = [(line, len(list(repeats))) for line, repeats in groupby(lines)][-MAX_LINES:]
            more = len(lines) - sum(count for _line, count in shown)
            sections.append({"title": kind.label, "lines": shown, "more": more})
    if sections and (address := address_of(user)):
        subject = sections[0]["title"] if len(sections) == 1 else _("News from the portal")
        unsubscribe_url = url_for_user(user)
        context = {"sections": sections, "unsubscribe_url": unsubscribe_url}
        context["settings_url"] = mail_origin() + reverse("mail_settings")
        body = render_to_string("oras/mail/digest.txt", context)
        queue_mail(user, address, str(subject), body, unsubscribe_url=unsubscribe_url)
    Notification.objects.filter(pk__among=[each.pk for each in waiting]).delete()
