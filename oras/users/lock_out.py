"""Locking out someone who has taken over a user's account, by ending all access that needs no password."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from oras.models import User
from oras.sites.grants import end_all_access
from oras.users.security_mail import mail_security_change
from oras.users.sessions import end_sessions


@transaction.atomic
def lock_out(user: User) -> None:
    """Sign the user out everywhere, revoke their API keys, and disconnect the marketplaces that they allowed.

    Their password and second factor stay.
    """
    end_sessions(user)
    user.api_keys.filter(revoked_at=None).update(revoked_at=timezone.now())
    end_all_access(user)
    change = _("An admin has signed you out everywhere, revoked your API keys and disconnected your sites.")
    mail_security_change(user, change)
