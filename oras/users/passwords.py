"""Checking and resetting passwords. Both work for a suspended user, who must be able to withdraw."""

from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from allauth.account.forms import ResetPasswordForm
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from oras.allauth_hooks import filter_users_by_email
from oras.mail.outbox import wake_worker


class PasswordBackend(AuthenticationBackend):
    """An authentication backend that also lets suspended users sign in.

    `oras.users.access` then limits them to the pages about their own data.
    """

    def user_can_authenticate(self, user: Any) -> bool:
        return True

    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> Any:
        if user := super().authenticate(request, **credentials):
            return user
        raise PermissionDenied  # This stops Django from hashing the password again for the next backend.


class ResetForm(ResetPasswordForm):
    def clean_email(self) -> str:
        email = super().clean_email()
        self.users = filter_users_by_email(email, prefer_verified=True, for_login=True)
        return email

    def save(self, request: HttpRequest, **kwargs: Any) -> str:
        # The worker is woken for an unknown address too. Otherwise a broker that is down would delay the
        # answer only for known addresses, and so reveal them.
        wake_worker()
        return super().save(request, **kwargs)
