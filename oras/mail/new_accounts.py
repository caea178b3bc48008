"""Periodic jobs for accounts that a community has newly attached to someone's address.

`communities.consent.new_accounts` records which accounts those are.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.pages.ratee.unclaimed import LINK_LIFETIME, path_for
from communities.consent.new_accounts import TIME_TO_ANSWER
from communities.models import Address, Community, Import, PendingAccount, UnannouncedAccount
from communities.models.people import shared
from communities.origin import mail_origin
from oras.mail.unsolicited import Offer, offer_mail, room_under_cap
from oras.models import Notification, QueuedMail

TIME_TO_UNDO = timedelta(hours=1)
"""How long the portal waits before it mails someone who has not signed up about a new account.

If the import is undone in that time, no mail is sent.
"""
ACCOUNTS_AT_ONCE = 200


def time_pending_accounts() -> None:
    """Accept each pending account on its user's behalf, seven days after they were mailed about it.

    A pending account is one that a community has newly attached to a user's e-mail address. The seven days
    start once no notification or mail to that user is still waiting.
    """
    now, user = timezone.now(), OuterRef("account__ratee__user")
    mailed = PendingAccount.objects.filter(
        ~Exists(Notification.objects.filter(user=user, kind=Notification.Kind.ACCOUNT)),
        ~Exists(QueuedMail.objects.filter(user=user)),
        counts_from=None,
    )
    mailed.update(counts_from=now + TIME_TO_ANSWER)
    PendingAccount.objects.filter(counts_from__lte=now).delete()


def mail_unclaimed_addresses() -> None:
    """Tell people who have not signed up that ratings are shared under their e-mail address.

    The mail is sent once a second community has attached an account to that address.
    """
    if not room_under_cap():
        return
    due = UnannouncedAccount.objects.filter(
        shared("account__"), attested_at__lte=timezone.now() - TIME_TO_UNDO
    )
    undoing = Import.objects.filter(status=Import.Status.UNDOING).values("community")
    due = due.exclude(account__community__in=undoing).order_by("attested_at")
    for pk, email in due.values_list("pk", "account__email")[:ACCOUNTS_AT_ONCE]:
        with transaction.atomic():
            if _offer(email) == Offer.OVER_THE_CAP:
                return
            UnannouncedAccount.objects.filter(pk=pk).delete()


def _offer(email: str) -> Offer:
    address = Address.objects.filter(email=email, ratee__user=None).first()
    if address is None:
        return Offer.UNWANTED
    communities = list(Community.objects.filter(accounts__ratee=address.ratee_id).distinct())
    if len(communities) < 2:
        return Offer.UNWANTED
    context = {
        "communities": communities,
        "url": mail_origin() + path_for(address),
        "days": LINK_LIFETIME.days,
    }
    body = render_to_string("oras/mail/unclaimed.txt", context)
    return offer_mail("attested", email, _("Ratings are shared under your address"), body)
