"""Two-factor sign-in. django-allauth has the pages; this encrypts its secrets and can make it compulsory."""

from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_used
from django.dispatch import receiver
from django.http import HttpRequest

from communities.db import keys
from oras.models import PortalSettings, User

_SESSION_KEY = "second_factor_of"


class TwoFactorAdapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return keys.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return keys.decrypt(encrypted_text)


@receiver([authenticator_added, authenticator_used])
def note_in_session(request: HttpRequest, user: User, **kwargs: Any) -> None:
    request.session[_SESSION_KEY] = user.pk


def missing_step(request: HttpRequest, user: User) -> str:
    """The route where an admin or manager must go before anything else, or nothing.

    A session that began with a password alone, before the user set up a second factor, is asked for a code.
    """
    if not PortalSettings.current().two_factor_required or not user.is_admin_or_manager():
        return ""
    if not Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists():
        return "mfa_activate_totp"
    return "" if request.session.get(_SESSION_KEY) == user.pk else "mfa_reauthenticate"
