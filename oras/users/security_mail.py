"""Security notices: mail about a change to a user's password, keys or other means of access.

A notice lets the user spot a change that a thief has made. It goes out at once to every verified address and
cannot be switched off, since a thief could use a delay or a switch to hide it.
"""

from typing import Any

from allauth.account.models import EmailAddress
from allauth.account.signals import email_removed
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from communities.origin import mail_origin
from oras.mail.notifications import address_of
from oras.mail.outbox import queue_mail
from oras.models import User


def mail_security_change(user: User, change: str, *, also_to: str = "") -> None:
    """Queue a security notice to the user. `change` is a sentence that says what happened."""
    verified = EmailAddress.objects.filter(user=user, verified=True).values_list("email", flat=True)
    context = {"change": change, "username": user.username, "base_url": mail_origin()}
    body = render_to_string("oras/mail/security.txt", context)
    for address in sorted({*verified, address_of(user), also_to} - {""}):
        queue_mail(user, address, _("Security notice"), body)


@receiver(post_save, sender=User)
def mail_new_password(instance: Any, created: bool, **kwargs: Any) -> None:
    # Django sets `_password` for a new password, but not when it only upgrades the hash of the old one.
    if instance._password is not None and not created:
        mail_security_change(instance, _("Your password was changed."))


@receiver(email_removed)
def mail_removed_address(user: User, email_address: EmailAddress, **kwargs: Any) -> None:
    """Mail a security notice when a user's verified e-mail address is removed.

    The removed address gets the notice too, so that a thief cannot remove it unnoticed.
    """
    if email_address.verified:
        change = _("The e-mail address %s was removed.") % email_address.email
        mail_security_change(user, change, also_to=email_address.email)
