"""Preventing the removal of the portal's last admin, since only the command line could then make another."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from oras.models import User

ADMIN = {"is_superuser": True, "is_staff": True, "is_active": True}
"""The field values that make a user an admin, who can run the portal through its pages."""
LAST_ADMIN = _("The portal would be left without an admin. Make another user an admin first.")


@transaction.atomic
def are_last_admins(user_ids: Collection[int]) -> bool:
    """Whether the portal has admins, and these users are all of them.

    Call this in the transaction that removes them. The admins are locked, so two cannot both leave at once.
    """
    admins = User.objects.filter(**ADMIN).order_by("pk").values_list("pk", flat=True)
    if not admins.filter(pk__among=user_ids).exists():
        return False
    return set(admins.select_for_update(no_key=True)) <= set(user_ids)
