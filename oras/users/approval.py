"""Who may look people up: the portal's settings can ask for a verified address or an admin's approval."""

from typing import Any

from allauth.account.signals import user_signed_up
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _

from communities.db import prepared
from oras.mail.notifications import admin_ids, notify
from oras.models import Notification, PortalSettings, User

Need = PortalSettings.LookUpsNeed
_NEED_AND_USER = """
    SELECT COALESCE((SELECT look_ups_need FROM oras_portalsettings), %s),
           EXISTS (SELECT 1 FROM account_emailaddress WHERE user_id = %s AND verified),
           EXISTS (SELECT 1 FROM oras_user WHERE id = %s AND admitting_invitation IS NOT NULL)
"""


def look_up_refusal(user: User) -> str:
    """Return why this user may not look people up, or an empty string if they may."""
    if user.approved or user.is_superuser:
        return ""
    default = PortalSettings().look_ups_need
    [(need, verified, only_invited)] = prepared.execute(_NEED_AND_USER, [default, user.pk, user.pk])
    if need == Need.APPROVAL or only_invited:
        return _("An admin must approve you before you can look people up.")
    if need == Need.ADDRESS and not verified:
        return _("Verify an e-mail address before you look people up, or ask an admin to approve you.")
    return ""


@transaction.atomic
def approve(users: QuerySet[User]) -> None:
    waiting = list(users.filter(approved=False).values_list("pk", flat=True))
    users.update(approved=True)
    notify(
        Notification.Kind.APPROVAL, waiting, _("You are approved, and can look people up."), reverse("home")
    )


@receiver(user_signed_up)
def ask_admins(**kwargs: Any) -> None:
    if PortalSettings.current().look_ups_need == Need.APPROVAL:
        path = reverse("admin:oras_user_changelist", query={"approved__exact": 0})
        notify(Notification.Kind.APPROVAL, admin_ids(), _("A new user waits for approval."), path)
