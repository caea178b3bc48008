"""Tracking when the user last signed in or re-authenticated, for OpenID Connect's `max_age` parameter."""

import time
from typing import Any

from allauth.account.authentication import get_authentication_records
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest

_SIGNED_IN_AT = "signed_in_at"


def auth_time(request: HttpRequest) -> float:
    """The Unix time of the last sign-in or re-authentication in this session, or 0 if none is known."""
    steps = [step["at"] for step in get_authentication_records(request, request.user)]
    return max([request.session.get(_SIGNED_IN_AT, 0), *steps])


@receiver(user_logged_in)
def _note_sign_in(request: HttpRequest, **kwargs: Any) -> None:
    """Store the time of each sign-in. django-allauth records only those with a password or second factor."""
    request.session[_SIGNED_IN_AT] = time.time()
