"""Mail to people who have not signed up, such as invitations.

All such mail shares one daily cap and one list of unsubscribed addresses. Mail over the cap is not kept: the
caller remembers what it has to send, and calls `offer_mail` again later.
"""

from datetime import timedelta
from enum import Enum, auto

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.consent.locks import lock_identities
from communities.db.keys import hasher
from oras.mail.outbox import queue_mail
from oras.mail.unsubscribing import url_for_address
from oras.models import PortalSettings, UnsolicitedMail, UnsubscribedAddress


class Offer(Enum):
    QUEUED = auto()
    UNWANTED = auto()
    """The address has unsubscribed, or has had its one mail for this purpose."""
    OVER_THE_CAP = auto()
    """The daily cap is reached. Nothing was queued or recorded, so the caller should try again later."""


def address_key(address: str) -> int:
    """Return the keyed hash that stands for an e-mail address in records of mail and of unsubscribing."""
    return hasher("", "mail")(address.lower())


def has_unsubscribed(address: str) -> bool:
    return UnsubscribedAddress.objects.filter(pk=address_key(address)).exists()


def room_under_cap() -> int:
    """Return how many more unsolicited mails the daily cap allows, given those of the last 24 hours."""
    sent = UnsolicitedMail.objects.filter(queued_at__gt=timezone.now() - timedelta(days=1)).count()
    return max(0, PortalSettings.current().unsolicited_mail_per_day - sent)


@transaction.atomic
def offer_mail(purpose: str, to: str, subject: str, body: str) -> Offer:
    """Queue a mail with an unsubscribe link to someone who has not signed up, and return the outcome.

    Nothing is queued if the address has unsubscribed, if it has ever had a mail with this `purpose`, or if
    the daily cap is reached.
    """
    lock_identities()  # The lock keeps two workers from both taking the last place under the cap.
    key = address_key(to)
    if has_unsubscribed(to) or UnsolicitedMail.objects.filter(address_key=key, purpose=purpose).exists():
        return Offer.UNWANTED
    if not room_under_cap():
        return Offer.OVER_THE_CAP
    UnsolicitedMail.objects.create(address_key=key, purpose=purpose)
    url = url_for_address(key)
    body = f"{body.rstrip()}\n\n{_('To get no more mail from this portal:')}\n  {url}\n"
    queue_mail(None, to, subject, body, unsubscribe_url=url)
    return Offer.QUEUED
