"""Two-factor sign-in.

django-allauth provides the pages. This module encrypts the stored secrets, reacts to changes of a second
factor, and can make one compulsory for admins and managers.
"""

from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import (
    authenticator_added,
    authenticator_removed,
    authenticator_reset,
    authenticator_used,
)
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext as _

from communities.db import keys
from oras.models import PortalSettings, User
from oras.users.security_mail import mail_security_change
from oras.users.sessions import end_sessions

_SESSION_KEY = "second_factor_of"


class TwoFactorAdapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return keys.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return keys.decrypt(encrypted_text)


@receiver([authenticator_added, authenticator_used])
def note_in_session(request: HttpRequest, user: User, **kwargs: Any) -> None:
    request.session[_SESSION_KEY] = user.pk


@receiver([authenticator_added, authenticator_removed])
def app_changed(
    signal: Any, request: HttpRequest, user: User, authenticator: Authenticator, **kwargs: Any
) -> None:
    """End a user's other sessions and mail them a notice when they add or remove an authenticator app.

    The recovery codes that come and go with the app are ignored, so that only one notice is sent.
    """
    if authenticator.type == Authenticator.Type.TOTP:
        on, off = _("Two-factor sign-in was switched on."), _("Two-factor sign-in was switched off.")
        second_factor_changed(user, on if signal is authenticator_added else off, request)


@receiver(authenticator_reset)
def recovery_codes_replaced(request: HttpRequest, user: User, **kwargs: Any) -> None:
    second_factor_changed(user, _("Your recovery codes were replaced."), request)


def second_factor_changed(user: User, change: str, request: HttpRequest | None = None) -> None:
    """End the user's other sessions, since any may be on a lost device, and mail a security notice."""
    if request:
        request.session.cycle_key()  # A copy of this session's cookie stops working too.
    end_sessions(user, keep=request.session.session_key if request else None)
    mail_security_change(user, f"{change} {_('Any other device was signed out.')}")


def missing_step(request: HttpRequest, user: User) -> str:
    """Return the name of the two-factor page that an admin or manager must visit first, or "" if none.

    If the portal requires a second factor, a user without one must set it up, and a session that has never
    given a code must give one. Release 0.2.0 left such sessions signed in.
    """
    if not PortalSettings.current().two_factor_required or not user.is_admin_or_manager():
        return ""
    if not Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists():
        return "mfa_activate_totp"
    return "" if request.session.get(_SESSION_KEY) == user.pk else "mfa_reauthenticate"
