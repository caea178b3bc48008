"""Mail to people who have not signed up. All of it shares one daily cap and one list of who has unsubscribed.

A caller keeps its own record of what is due, and offers each mail until the cap lets it through.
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
    """Nothing was queued or recorded, so offer it again later."""


def address_key(address: str) -> int:
    """Return the keyed hash under which unsolicited mail to an address, and its refusal, are recorded."""
    return hasher("", "mail")(address.lower())


def has_unsubscribed(address: str) -> bool:
    return UnsubscribedAddress.objects.filter(pk=address_key(address)).exists()


def room_under_cap() -> int:
    """Return how many more mails the daily cap allows now, counting those of the last 24 hours."""
    sent = UnsolicitedMail.objects.filter(queued_at__gt=timezone.now() - timedelta(days=1)).count()
    return max(0, PortalSettings.current().unsolicited_mail_per_day - sent)


@transaction.atomic
def offer_mail(purpose: str, to: str, subject: str, body: str) -> Offer:
    """Queue a mail, with a way to unsubscribe. An address gets at most one for each `purpose`, ever."""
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
