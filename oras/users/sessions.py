"""Ending a user's sessions. Django keeps no list of them, so they are found by reading every session."""

from typing import Any

from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db.models.signals import pre_delete
from django.dispatch import receiver

from oras.models import User

_UNFINISHED_SIGN_IN = "account_login"
"""The session key under which django-allauth keeps a sign-in that still waits for its second factor."""


def end_sessions(user: User, *, keep: str | None = None) -> None:
    """Delete the user's sessions and unfinished sign-ins, other than the session with the key `keep`."""
    theirs = [
        session.pk
        for session in Session.objects.iterator()
        if session.pk != keep and _belongs_to(user, session.get_decoded())
    ]
    Session.objects.filter(pk__among=theirs).delete()


def _belongs_to(user: User, data: dict[str, Any]) -> bool:
    unfinished = data.get(_UNFINISHED_SIGN_IN, {})
    return data.get(SESSION_KEY) == str(user.pk) or unfinished.get("user_pk") == user_pk_to_url_str(user)


@receiver(pre_delete, sender=User)
def end_deleted_users_sessions(instance: User, **kwargs: Any) -> None:
    """Delete a deleted user's sessions, since each holds the name or address that it signed in with."""
    end_sessions(instance)
